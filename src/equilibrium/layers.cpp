#include "tollsweep/equilibrium/layers.hpp"

#include <algorithm>

#include "tollsweep/equilibrium/quantiles.hpp"

namespace tollsweep {
namespace {

// What goes on top of the network's own toll. One that is among the fixed costs cannot be given
// back.
Price marginal_price(const Network& network, int user_class, int index, double toll) {
  const UserClass& users = network.classes[user_class];
  const Link& link = network.links[index];
  double due = users.pce * toll;
  if (!network.external_costs.empty()) due += network.external_costs[user_class] * link.length;
  if (!network.fixed_tolls.empty()) due -= network.fixed_tolls[index];
  return {std::max(due, 0.0) - users.toll_multiplier * link.toll, due > 0 ? users.pce : 0};
}

}  // namespace

Layers::Layers(const Network& network, int quantiles, bool staggered, int strands)
    : network_(&network),
      in_play_(network),
      period_count_(network.period_count()),
      rings_(has_retiming(network) ? std::make_shared<Rings>(network) : nullptr),
      cap_(network.classes.size()),
      has_no_travel_(tollsweep::arc_count(network) > network.link_count()) {
  set_routings();
  if (strands > 1) strand_share_.assign(network.pairs.size(), 1);
  for (int index = 0; index < size_of(network.classes); ++index)
    add_class(index, quantiles, staggered,
              network.classes[index].value_of_time.varies() ? strands : 1);
}

void Layers::set_routings() {
  auto all = std::make_shared<std::vector<Routing>>();
  edge_count_ = all->emplace_back(*network_, rule_).edge_count();
  for (int period = 1; period < period_count_; ++period)
    all->push_back(all->front().in_period(*network_, period));
  routings_ = std::move(all);
}

void Layers::add_class(int index, int quantiles, bool staggered, int strands) {
  const int count = strands > 1 ? std::max(2, quantiles / 2) : quantiles;
  const std::vector<DailyOrigin> origins = daily_origins(*network_, index);
  Vector trips;
  for (const DailyOrigin& origin : origins) trips.push_back(trips_from(*network_, origin));
  const auto taken = deal_strands(trips, strands, 1.0 * quantiles / count);
  std::vector<std::vector<int>> by_strand(strands);
  for (int place = 0; place < size_of(origins); ++place) {
    for (const int strand : taken[place]) by_strand[strand].push_back(place);
    if (strands == 1) continue;
    for (const auto& [node, begin, end] : origins[place])
      std::fill_n(&strand_share_[begin], end - begin,
                  1.0F / static_cast<float>(taken[place].size()));
  }
  for (const Quantile& part :
       quantiles_of(network_->classes[index].value_of_time, count, staggered, strands))
    add_kind(index, part, origins, by_strand[part.strand], strands == 1);
}

// It has the origins that are `taken`.
void Layers::add_kind(int user_class, const Quantile& part, std::span<const DailyOrigin> origins,
                      const std::vector<int>& taken, bool has_all) {
  const Network& network = *network_;
  const int first_layer = size();
  const int first_origin = origin_count();
  origins_.resize(first_layer + period_count_);
  for (const int place : taken) {
    for (const Origin& origin : origins[place]) {
      const int period = network.pairs[origin.begin].period;
      std::vector<Origin>& own = origins_[first_layer + period];
      members_.push_back({first_layer + period, period, size_of(own), origin});
      own.push_back(origin);
    }
    first_member_.push_back(origin_count());
  }
  first_day_.push_back(day_count());

  std::vector<int> first_index = {first_origin};
  for (int period = 0; period < period_count_; ++period) {
    const int segment = network.segment_of(user_class, period);
    const auto [begin, end] = pairs_of_segment(network, segment);
    layers_.push_back({&network.classes[user_class], user_class, period, segment, begin, end,
                       pair_count_, part.share,
                       network.in_money() ? part.value / network.units_per_hour : 1});
    if (has_all) pair_count_ += end - begin;
    double trips = 0;
    for (const Origin& origin : origins_[first_layer + period]) {
      const float share = has_all ? 1 : strand_share_[origin.begin];
      for (int pair = origin.begin; pair < origin.end; ++pair)
        trips += share * network.pairs[pair].trips;
    }
    trips_.push_back(trips * part.share);
    first_index.push_back(first_index.back() + size_of(origins_[first_layer + period]));
  }
  for (LayerOrigin& member : std::span(members_).subspan(first_origin))
    member.index += first_index[member.period];
}

Layers Layers::under(const Tariff& tariff, const TripRule& rule) const {
  Layers layers = *this;
  layers.rule_ = rule;
  layers.set_routings();
  for (int users = 0; users < size_of(cap_); ++users)
    layers.cap_[users] = rule.capped ? tariff.multiplier_of(*network_, users) * tariff.cap : 0;
  return layers;
}

// A class that pays nothing would be torn between two equal paths along every route.
Graph Layers::graph_of(int segment) const {
  const int users = network_->class_of_segment(segment);
  return {*network_, routing(network_->period_of_segment(segment)), network_->classes[users].banned,
          cap_[users] > 0};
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
  for (int layer = 0; !routing().plain && layer < size(); ++layer)
    add_to(&whole[arc(layer, 0)], routing().penalty);
}

bool Layers::demand_responds() const {
  return std::ranges::any_of(network_->classes, &UserClass::responds);
}

Vector Layers::load_of(const Vector& flow) const {
  Vector load(link_count());
  for (int layer = 0; layer < size(); ++layer) {
    const auto own = edges_of(layer, flow);
    const double pce = layers_[layer].users->pce;
    routing(layer).for_each_road([&](int edge, int link) { load[link] += pce * own[edge]; });
  }
  return load;
}

double Layers::toll_scale(const Tariff& tariff) const {
  const double factor = tariff.schedule.empty() ? 1 : std::ranges::max(tariff.schedule);
  const double scale = in_play_.time_scale * mean_value_of_time(*network_) / factor;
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
    const Routing::Fare fare = routing().fare[layered - arc(layer, 0)];
    if (fare != Routing::Fare::kToll || !network_->links[own].open())
      return {fare == Routing::Fare::kCap ? cap_[users] : 0, 0};
    if (tariff.per_length) rate *= network_->links[own].length;
    if (tariff.marginal && toll > 0) return marginal_price(*network_, users, own, toll);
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
