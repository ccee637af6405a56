// The traffic model at one alpha: its no-toll equilibrium, and assignments that start from it.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "tollsweep/equilibrium/assignment.hpp"
#include "tollsweep/equilibrium/layers.hpp"
#include "tollsweep/equilibrium/model_options.hpp"
#include "tollsweep/network/link_times.hpp"

namespace tollsweep {

// What a model draws at random. Sampled routes depend on the tolls, and sampled travellers give
// every result an error.
enum class Sampling { kNothing, kRoutes, kTravellers };

// What spares a model some or all of its no-toll solve; see TrafficModel::start.
struct Start {
  Vector own = {};
  // Failing that, the start of a similar model on the same links, whose sampled travellers this one
  // takes over. `growth` is this one's demand over that one's.
  Vector similar = {};
  double growth = 1;
};

// What makes a model with the same answers to within a few times the error, and far quicker.
struct Sketch {
  ModelOptions options;
  Vector start = {};
};

class TrafficModel {
 public:
  explicit TrafficModel(Layers layers) : layers_(std::move(layers)) {}
  virtual ~TrafficModel() = default;

  // A new assignment at the no-toll equilibrium, whose routes also cover `charge_cases`. What it
  // computes depends on nothing that this model was used for before. It must not outlive the model.
  // Several threads may call this at once, and use what they get.
  virtual std::unique_ptr<Assignment> assignment(const std::vector<Vector>& charge_cases) = 0;

  // The same model on other layers, from `Layers::under`. It keeps the routes or the travellers
  // that this one sampled.
  virtual std::unique_ptr<TrafficModel> on(Layers layers) const = 0;

  // What `make_traffic_model` would give for another count, on the plain routing. Null where this
  // model has nothing to save it.
  virtual std::unique_ptr<TrafficModel> with_quantiles(int /*count*/) const { return nullptr; }

  virtual Sampling sampling() const = 0;
  // Where travellers may be exactly torn between routes, the flows do not say who takes which. This
  // is then the least share of the toll scale that will settle it, and otherwise zero.
  virtual double tie_breaking_share() const { return 0; }

  // What lets `make_traffic_model` skip the no-toll solve and arrive at the very same model. Empty
  // where the method has no such thing.
  virtual Vector start() const { return {}; }

  // Nothing where none would save much.
  virtual std::optional<Sketch> sketch() const { return std::nullopt; }

  const Layers& layers() const { return layers_; }

 private:
  Layers layers_;
};

// Wardrop's model at alpha 0, and the probit model above it. Keeps references to the network and
// its times.
std::unique_ptr<TrafficModel> make_traffic_model(const Network& network, const LinkTimes& times,
                                                 const ModelOptions& options, double alpha,
                                                 const Start& start = {});

}  // namespace tollsweep
