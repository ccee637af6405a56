// The travellers in groups that see the same costs.
//
// A *kind* of traveller is a user class, or one quantile of its values of time. It has a *layer*
// for each period, and those are neighbours. Each layer has its own copy of every edge, since tolls
// weigh differently with it. These *layered arcs* are all layers' edges, layer by layer, followed
// by their no-travel options. With one layer and a plain routing they are the network's own arcs.
#pragma once

#include <memory>
#include <span>

#include "tollsweep/equilibrium/demand_rule.hpp"
#include "tollsweep/equilibrium/quantiles.hpp"
#include "tollsweep/equilibrium/tariff.hpp"
#include "tollsweep/network/graph.hpp"
#include "tollsweep/network/links_in_play.hpp"
#include "tollsweep/network/network.hpp"

namespace tollsweep {

struct Layer {
  const UserClass* users;
  int user_class;
  int period;
  int segment;
  int begin_pair;  // Its segment's pairs in the network.
  int end_pair;
  int first_pair;  // Its first among the layered pairs: all layers' pairs, layer by layer.
  double share;    // Of the trips of its class, or of its strand.
  double value;    // Mean money per unit of the network's time; 1 where tolls are in time units.

  int layered(int pair) const { return first_pair + pair - begin_pair; }
  int pair_of(int layered_pair) const { return begin_pair + layered_pair - first_pair; }
};

struct LayerOrigin {
  int layer;
  int period;
  int index;  // Origins are counted by layer, and then in the network's order.
  Origin origin;
};

// The trips of one kind of traveller from one node: an origin for each period that has some.
using OriginDay = std::span<const LayerOrigin>;

// What a scheme's toll on an arc makes one vehicle pay.
struct Price {
  double paid;
  double rate;  // Its derivative by the toll.
};

class Layers {
 public:
  // A class whose value of time varies has a layer for each of `quantiles_of`. With several
  // `strands`, such a layer has only some of the origins, and no layered pairs. Keeps a reference
  // to the network.
  Layers(const Network& network, int quantiles, bool staggered = false, int strands = 1);

  // The same travellers, on the routing that a tariff's rule needs.
  Layers under(const Tariff& tariff, const TripRule& rule) const;

  const Network& network() const { return *network_; }
  // All layers have the same states and edges. Their links are those of their periods, and the
  // first layer's are the roads.
  const Routing& routing(int layer = 0) const { return (*routings_)[layer % period_count_]; }
  const TripRule& rule() const { return rule_; }
  Graph graph_of(int segment) const;
  DemandRule demand_rule(int layer) const {
    return {*network_, layers_[layer].user_class, rings_.get()};
  }
  const Rings& rings() const { return *rings_; }  // Only where some class retimes.
  const LinksInPlay& in_play() const { return in_play_; }
  int size() const { return size_of(layers_); }
  const Layer& operator[](int layer) const { return layers_[layer]; }

  int period_count() const { return period_count_; }
  int kind_count() const { return size() / period_count_; }
  int link_count() const { return network_->link_count(); }
  int edge_count() const { return edge_count_; }
  int pair_count() const { return pair_count_; }
  bool has_strands() const { return !strand_share_.empty(); }
  int arc_count() const { return edge_arc_count() + (has_no_travel_ ? pair_count_ : 0); }
  int edge_arc_count() const { return size() * edge_count(); }
  bool has_no_travel() const { return has_no_travel_; }
  bool demand_responds() const;

  int arc(int layer, int edge) const { return layer * edge_count() + edge; }
  int no_travel_arc(int layer, int pair) const {
    return edge_arc_count() + layers_[layer].layered(pair);
  }

  // Per period, `make(its routing)`.
  auto by_period(auto make) const {
    std::vector<decltype(make(routing()))> all;
    all.reserve(period_count_);
    for (const Routing& each : *routings_) all.push_back(make(each));
    return all;
  }
  std::vector<Vector> on_edges(std::span<const double> per_link) const {
    return by_period([&](const Routing& each) { return each.on_edges(per_link); });
  }

  // A kind's *daily edges* are those of all its layers, end to end. This calls `visit(daily edge,
  // link)` for each that has a link.
  void for_each_daily_road(auto visit) const {
    for (int period = 0; period < period_count_; ++period)
      routing(period).for_each_road([&](int edge, int link) { visit(arc(period, edge), link); });
  }
  int daily_edge_count() const { return period_count_ * edge_count_; }

  // One layer's entries for its edges.
  std::span<const double> edges_of(int layer, const Vector& per_arc) const {
    return std::span(per_arc).subspan(arc(layer, 0), edge_count());
  }

  // Calls `visit(layer, layered arc, the network's arc)` for every layered arc that has one.
  template <typename Visit>
  void for_each_arc(Visit visit) const {
    for (int layer = 0; layer < size(); ++layer) {
      routing(layer).for_each_road(
          [&](int edge, int link) { visit(layer, arc(layer, edge), link); });
      if (!has_no_travel_) continue;
      for (int pair = layers_[layer].begin_pair; pair < layers_[layer].end_pair; ++pair) {
        visit(layer, no_travel_arc(layer, pair), network_->no_travel_arc(pair));
      }
    }
  }

  // Per layered arc, the entry of the network's arc; zero past the end of `per_arc`.
  Vector spread(std::span<const double> per_arc) const;
  // `cost` is per arc of the network. This adds the penalties and `charge`, per layered arc.
  void add_charges(const Vector& cost, const Vector& charge, Vector& whole) const;

  // Of the trips of a pair from one of the layer's origins. An origin's pairs all have the same.
  double share_of(int layer, int pair) const {
    return layers_[layer].share * (strand_share_.empty() ? 1 : strand_share_[pair]);
  }
  double pce_trips(int layer, int pair) const {
    return share_of(layer, pair) * layers_[layer].users->pce * network_->pairs[pair].trips;
  }

  const std::vector<Origin>& origins(int layer) const { return origins_[layer]; }
  int origin_count() const { return size_of(members_); }

  // Days are counted by kind, and then by node.
  int day_count() const { return size_of(first_member_) - 1; }
  OriginDay day(int index) const {
    return {members_.data() + first_member_[index], members_.data() + first_member_[index + 1]};
  }
  int first_day_of(int kind) const { return first_day_[kind]; }  // Also of one past the last.
  int first_layer_of(OriginDay day) const { return day.front().layer - day.front().period; }

  // Per link, the sum over layers of pce times `flow`. Link times follow this *load*.
  Vector load_of(const Vector& flow) const;

  // The toll that is worth a typical link's time to the mean traveller.
  double toll_scale(const Tariff& tariff) const;

  // The first three are as `for_each_arc` gives them.
  Price price_of(int layer, int layered, int own, const Tariff& tariff, double toll) const;

  // Per layered arc, what a vehicle pays: `toll`, which is that in force on each arc, any cap, and
  // the network's own tolls.
  Vector payments(const Tariff& tariff, const Vector& toll) const;

  // The same in time units, and that with no toll but the network's own.
  Vector charges(const Tariff& tariff, const Vector& toll) const;
  Vector own_charge() const { return charges({}, Vector(tollsweep::arc_count(*network_))); }

  // The routing's cap in those units; zero where the layer has none.
  double cap_charge(int layer) const {
    return cap_[layers_[layer].user_class] / layers_[layer].value;
  }

  // Per layer, the trips that are made where nothing but the no-travel options in `flow` alters
  // the demand.
  Vector trips_made(const Vector& flow) const;

 private:
  void set_routings();
  void add_class(int index, int quantiles, bool staggered, int strands);
  void add_kind(int user_class, const Quantile& part, std::span<const DailyOrigin> origins,
                const std::vector<int>& taken, bool has_all);

  const Network* network_;
  LinksInPlay in_play_;
  TripRule rule_;
  int period_count_;
  std::shared_ptr<const std::vector<Routing>> routings_;  // Per period.
  std::shared_ptr<const Rings> rings_;
  int edge_count_ = 0;
  Vector cap_;  // Per class, with its multiplier; zero where there is none.
  std::vector<Layer> layers_;
  std::vector<std::vector<Origin>> origins_;  // Per layer, like the next.
  Vector trips_;
  std::vector<LayerOrigin> members_;  // Day by day.
  std::vector<int> first_member_ = {0};
  std::vector<int> first_day_ = {0};
  std::vector<float> strand_share_;  // Per pair, or empty: that of each of its origin's strands.
  int pair_count_ = 0;
  bool has_no_travel_;
};

}  // namespace tollsweep
