// The travellers in groups that see the same costs.
//
// A *layer* is a user class, or one quantile of its values of time. Each has its own copy of every
// arc, since tolls weigh differently with it. These *layered arcs* are all layers' links, layer by
// layer, followed by their no-travel options. With one layer they are the network's own arcs.
#pragma once

#include <span>

#include "tollsweep/network/links_in_play.hpp"
#include "tollsweep/network/network.hpp"

namespace tollsweep {

struct Layer {
  const UserClass* users;
  int user_class;
  int begin_pair;  // Its class's pairs in the network.
  int end_pair;
  int first_pair;  // Its first among the layered pairs: all layers' pairs, layer by layer.
  double share;    // Of the class's trips.
  double value;    // Mean money per unit of the network's time; 1 where tolls are in time units.

  int layered(int pair) const { return first_pair + pair - begin_pair; }
};

// How a scheme's toll on an arc becomes what a vehicle pays.
struct Tariff {
  double multiplier_of(const Network& network, int user_class) const {
    return multipliers.empty() ? network.classes[user_class].toll_multiplier
                               : multipliers[user_class];
  }

  Vector multipliers = {};  // Per class; empty for the classes' own.
  bool per_length = false;
};

class Layers {
 public:
  // A class whose value of time varies is cut into `quantiles` layers: equally likely ones, or
  // `staggered` ones, which follow the value too and share no cut with another count. Keeps a
  // reference to the network.
  Layers(const Network& network, int quantiles, bool staggered = false);

  const Network& network() const { return *network_; }
  const LinksInPlay& in_play() const { return in_play_; }
  int size() const { return size_of(layers_); }
  const Layer& operator[](int layer) const { return layers_[layer]; }

  int link_count() const { return network_->link_count(); }
  int pair_count() const { return pair_count_; }
  int arc_count() const { return link_arc_count() + (has_no_travel_ ? pair_count_ : 0); }
  int link_arc_count() const { return size() * link_count(); }
  bool has_no_travel() const { return has_no_travel_; }
  bool has_elasticity() const;

  int arc(int layer, int link) const { return layer * link_count() + link; }
  int no_travel_arc(int layer, int pair) const {
    return link_arc_count() + layers_[layer].layered(pair);
  }

  // One layer's entries for its links.
  std::span<const double> links_of(int layer, const Vector& per_arc) const {
    return std::span(per_arc).subspan(arc(layer, 0), link_count());
  }

  // Calls `visit(layer, layered arc, the network's arc)` for every layered arc.
  template <typename Visit>
  void for_each_arc(Visit visit) const {
    for (int layer = 0; layer < size(); ++layer) {
      for (int link = 0; link < link_count(); ++link) visit(layer, arc(layer, link), link);
      if (!has_no_travel_) continue;
      for (int pair = layers_[layer].begin_pair; pair < layers_[layer].end_pair; ++pair) {
        visit(layer, no_travel_arc(layer, pair), network_->no_travel_arc(pair));
      }
    }
  }

  double pce_trips(int layer, int pair) const {
    return layers_[layer].share * layers_[layer].users->pce * network_->pairs[pair].trips;
  }

  // The origins of a layer's class.
  std::vector<Origin> origins(int layer) const;

  // Per link, the sum over layers of pce times `flow`. Link times follow this *load*.
  Vector load_of(const Vector& flow) const;

  // The toll that is worth a typical link's time to the mean traveller.
  double toll_scale(const Tariff& tariff) const;

  // What one of the layer's vehicles pays on an arc of the network, for a toll of one.
  double rate(const Tariff& tariff, int layer, int arc) const {
    if (arc < link_count() && !network_->links[arc].open()) return 0;
    const double multiplier = tariff.multiplier_of(*network_, layers_[layer].user_class);
    return tariff.per_length && arc < link_count() ? multiplier * network_->links[arc].length
                                                   : multiplier;
  }

  // Per layered arc, what a vehicle pays: `toll`, which is per arc, and the network's own tolls.
  Vector payments(const Tariff& tariff, const Vector& toll) const;

  // The same in time units, and that with no toll but the network's own.
  Vector charges(const Tariff& tariff, const Vector& toll) const;
  Vector own_charge() const { return charges({}, Vector(tollsweep::arc_count(*network_))); }

  // Per layer, the trips that are made where nothing but the no-travel options in `flow` alters
  // the demand.
  Vector trips_made(const Vector& flow) const;

 private:
  const Network* network_;
  LinksInPlay in_play_;
  std::vector<Layer> layers_;
  Vector trips_;  // Per layer.
  int pair_count_ = 0;
  bool has_no_travel_;
};

}  // namespace tollsweep
