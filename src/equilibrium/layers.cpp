#include "tollsweep/equilibrium/layers.hpp"

#include <algorithm>

namespace tollsweep {
namespace {

// Staggered cuts lie midway between plain ones, which adds a part. Those of twice the count then
// lie half a part from them, so the two counts never send the same travellers over a cliff.
Vector cuts_of(const ValueOfTime& values, int parts, bool staggered) {
  if (!values.varies()) return {0, 1};
  if (!staggered) return ValueOfTime().cuts(parts);
  const Vector halves = values.cuts(2 * parts);
  Vector cuts = {0};
  for (int cut = 1; cut < size_of(halves); cut += 2) cuts.push_back(halves[cut]);
  cuts.push_back(1);
  return cuts;
}

}  // namespace

Layers::Layers(const Network& network, int quantiles, bool staggered)
    : network_(&network),
      in_play_(network),
      routing_(std::make_shared<Routing>(network)),
      edge_count_(routing_->edge_count()),
      cap_(network.classes.size()),
      has_no_travel_(tollsweep::arc_count(network) > network.link_count()) {
  for (int index = 0; index < size_of(network.classes); ++index) {
    const UserClass& users = network.classes[index];
    const auto [begin, end] = pairs_of_class(network, index);
    double trips = 0;
    for (int pair = begin; pair < end; ++pair) trips += network.pairs[pair].trips;
    const Vector cuts = cuts_of(users.value_of_time, quantiles, staggered);
    for (int part = 0; part + 1 < size_of(cuts); ++part) {
      const double share = cuts[part + 1] - cuts[part];
      const double per_hour = users.value_of_time.mean_between(cuts[part], cuts[part + 1]);
      layers_.push_back({&users, index, begin, end, pair_count_, share,
                         network.in_money() ? per_hour / network.units_per_hour : 1});
      trips_.push_back(trips * share);
      pair_count_ += end - begin;
    }
  }
}

Layers Layers::under(const Tariff& tariff, const TripRule& rule) const {
  Layers layers = *this;
  layers.rule_ = rule;
  layers.routing_ = std::make_shared<Routing>(*network_, rule);
  layers.edge_count_ = layers.routing_->edge_count();
  for (int users = 0; users < size_of(cap_); ++users)
    layers.cap_[users] = rule.capped ? tariff.multiplier_of(*network_, users) * tariff.cap : 0;
  return layers;
}

// A class that pays nothing would be torn between two equal paths along every route.
Graph Layers::graph_of(int user_class) const {
  return {*network_, *routing_, network_->classes[user_class].banned, cap_[user_class] > 0};
}

Vector Layers::spread(std::span<const double> per_arc) const {
  Vector values(arc_count());
  for_each_arc([&](int, int layered, int own) {
    if (own < size_of(per_arc)) values[layered] = per_arc[own];
  });
  return values;
}

void Layers::add_charges(const Vector& cost, const Vector& charge, Vector& whole) const {
  whole.resize(arc_count());
  for_each_arc([&](int, int layered, int own) { whole[layered] = cost[own] + charge[layered]; });
  for (int layer = 0; !routing_->plain && layer < size(); ++layer)
    add_to(&whole[arc(layer, 0)], routing_->penalty);
}

bool Layers::has_elasticity() const {
  return std::ranges::any_of(layers_, [](const Layer& l) { return l.users->elasticity != 0; });
}

std::vector<Origin> Layers::origins(int layer) const {
  return origins_of(*network_, layers_[layer].begin_pair, layers_[layer].end_pair);
}

Vector Layers::load_of(const Vector& flow) const {
  Vector load(link_count());
  for (int layer = 0; layer < size(); ++layer) {
    const auto own = edges_of(layer, flow);
    const double pce = layers_[layer].users->pce;
    routing_->for_each_road([&](int edge, int link) { load[link] += pce * own[edge]; });
  }
  return load;
}

double Layers::toll_scale(const Tariff& tariff) const {
  const double scale = in_play_.time_scale * mean_value_of_time(*network_);
  if (!tariff.per_length) return scale;
  const double square =
      in_play_.mean([&](int link) { return std::pow(network_->links[link].length, 2); });
  return square > 0 ? scale / std::sqrt(square) : scale;
}

Price Layers::price_of(int layer, int layered, int own, const Tariff& tariff, double toll) const {
  const int users = layers_[layer].user_class;
  const double multiplier = tariff.multiplier_of(*network_, users);
  double rate = multiplier;
  if (own < link_count()) {
    const Routing::Fare fare = routing_->fare[layered - arc(layer, 0)];
    if (fare != Routing::Fare::kToll || !network_->links[own].open())
      return {fare == Routing::Fare::kCap ? cap_[users] : 0, 0};
    if (tariff.per_length) rate *= network_->links[own].length;
  }
  // Without a fee in the routing, a trip meets one toll at most.
  if (tariff.capped() && !rule_.capped && rate * toll >= multiplier * tariff.cap)
    return {multiplier * tariff.cap, 0};
  return {rate * toll, rate};
}

Vector Layers::payments(const Tariff& tariff, const Vector& toll) const {
  Vector paid(arc_count());
  for_each_arc([&](int layer, int layered, int own) {
    paid[layered] = price_of(layer, layered, own, tariff, toll[own]).paid;
    if (own < link_count())
      paid[layered] += layers_[layer].users->toll_multiplier * network_->links[own].toll;
  });
  return paid;
}

Vector Layers::charges(const Tariff& tariff, const Vector& toll) const {
  Vector charge = payments(tariff, toll);
  for_each_arc([&](int layer, int layered, int) { charge[layered] /= layers_[layer].value; });
  return charge;
}

Vector Layers::trips_made(const Vector& flow) const {
  Vector trips = trips_;
  for (int layer = 0; has_no_travel_ && layer < size(); ++layer) {
    const Layer& own = layers_[layer];
    const auto at_home = std::span(flow).subspan(no_travel_arc(layer, own.begin_pair),
                                                 own.end_pair - own.begin_pair);
    trips[layer] = std::max(0.0, trips[layer] - sum(at_home));
  }
  return trips;
}

}  // namespace tollsweep
