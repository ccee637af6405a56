// The ways in which one origin's flows can move.
//
// A side edge and the tree make two ways from one node to its head. So do a pair's route in the
// tree and its way of staying at home. Several such *options* may draw on one edge of the tree, and
// its flow is then shared out among them, so that all can be used at once.
#pragma once

#include "tollsweep/equilibrium/wardrop/arc_state.hpp"
#include "tollsweep/equilibrium/wardrop/bush.hpp"

namespace tollsweep {

// Of several origins.
struct Options {
  struct Option {
    std::uint64_t key;  // The fingerprint of its side's elements less that of the tree's way.
    double offset;      // Likewise their surcharges.
    int origin;
    int layer;
    int index;  // Among the bush's sides; or for the bush's i-th pair, -1 - i.
    int begin;  // In `ways`: its side up to `middle`, and then the tree's way. Both run back.
    int middle;
    int end;
    double least = 0;  // The load that it may move to its side.
    double most = 0;
  };

  std::vector<Option> all;
  std::vector<int> ways;  // See ArcState.
};

class SwapFinder {
 public:
  enum class Scope {
    kMovable,  // Options that can all be used at once.
    kRoads,    // The same, without staying at home.
    kTied,     // Those with flow on both sides, each with all of that as its room.
  };

  // Keeps a reference to the state.
  explicit SwapFinder(const ArcState& state);

  // `origin` is how the options name the bush.
  void add(int origin, const Bush& bush, Scope scope, Options& options);

 private:
  using Option = Options::Option;

  struct Node {
    int place;
    int tail;
    int edge;
  };

  void label_nodes(const Bush& bush);
  void add_homes(const Bush& bush, Scope scope, Option common, Options& options);
  void trace(int way, int tail, int head, Option option, Options& options);
  double net_bend(const Option& option, const Options& options);
  void share_flows(std::span<Option> own);
  double least_over(int begin, int end, const Vector& per_node) const;
  void add_over(int begin, int end, double amount, Vector& per_node) const;

  const ArcState& state_;
  OpenBush open_;
  NetLinks net_;
  std::vector<Node> nodes_;
  Vector wanted_;  // Per node, like the next.
  Vector in_tree_;

  // Of the bush in hand.
  int first_way_ = 0;
  std::vector<int> heads_;  // Per way.
  std::vector<int> one_;
  std::vector<int> other_;
  std::vector<int> turns_;
  Vector excess_;  // Per option, like the next two.
  Vector bend_;
  Vector claim_;
};

}  // namespace tollsweep
