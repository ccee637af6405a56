#include "tollsweep/equilibrium/wardrop/proportional_flows.hpp"

#include <algorithm>

#include "tollsweep/base/lists.hpp"

namespace tollsweep {
namespace {

using PooledSteps = std::span<const PooledStep>;

// Per node of a pool, counted from its first: the mean sum of `values` over the routes to it.
void set_means(PooledSteps steps, const Vector& values, Vector& means) {
  const int root = steps.front().tail;
  means.assign(steps.back().head + 1 - root, 0);
  for (int place = 0; place < size_of(steps); ++place) {
    const PooledStep& step = steps[place];
    means[step.head - root] += step.share * (means[step.tail - root] + values[place]);
  }
}

// By how much a step's value differs from what the means at its ends would have it.
double surprise_of(PooledSteps steps, int place, const Vector& values, const Vector& means) {
  const int root = steps.front().tail;
  return means[steps[place].tail - root] + values[place] - means[steps[place].head - root];
}

}  // namespace

void ProportionalFlows::add(const Tangles& tangles) {
  for (const auto& [key, origin, period, begin, end] : tangles.all) {
    const std::size_t first_flow = bush_flows_.size();
    const auto steps = std::span(tangles.steps).subspan(begin, end - begin);
    parts_.push_back({origin, pools_.add(key, period, steps, bush_flows_), first_flow});
  }
}

std::span<const ProportionalFlows::Part> ProportionalFlows::parts_of(int origin) const {
  return items_with(parts_, &Part::origin, origin);
}

// From the far end back, those who pass a node come to it as the whole pool's travellers do.
void ProportionalFlows::set_flows(const Part& part, Vector& through, Vector& flows) const {
  const PooledSteps steps = pools_.steps_of(part.pool);
  const int root = steps.front().tail;
  const double* before = &bush_flows_[part.first_flow];
  through.assign(steps.back().head + 1 - root, 0);
  flows.resize(steps.size());
  for (int place = 0; place < size_of(steps); ++place)
    through[steps[place].head - root] += before[place];
  for (int place = size_of(steps) - 1; place >= 0; --place) {
    flows[place] = steps[place].share * through[steps[place].head - root];
    through[steps[place].tail - root] += flows[place] - before[place];
  }
}

void ProportionalFlows::add_changes(int origin, std::span<double> per_way) const {
  Vector through, flows;
  for (const Part& part : parts_of(origin)) {
    set_flows(part, through, flows);
    const PooledSteps steps = pools_.steps_of(part.pool);
    for (int place = 0; place < size_of(steps); ++place)
      per_way[steps[place].way] += flows[place] - bush_flows_[part.first_flow + place];
  }
}

// A change in the odds moves each part's flows by its own covariance, and the loads by the sum C of
// those. So the shared worth w has C w = the sum of each covariance times its own part's worth.
// Most of that is commonly the same for all, and is taken out first.
Vector ProportionalFlows::shared_worth(const Worth& worth) const {
  Vector shared(pools_.road_count()), own;
  std::vector<bool> seen(parts_.size());
  for (const Part& part : parts_) {
    if (seen[part.pool]) continue;
    seen[part.pool] = true;
    const PooledSteps steps = pools_.steps_of(part.pool);
    worth(part.origin, steps, own);
    for (int place = 0; place < size_of(steps); ++place) shared[steps[place].road] = own[place];
  }
  shared[0] = 0;
  Vector product(shared.size()), flows, means, through;
  for (const Part& part : parts_) {
    const PooledSteps steps = pools_.steps_of(part.pool);
    const int root = steps.front().tail;
    worth(part.origin, steps, own);
    for (int place = 0; place < size_of(steps); ++place) own[place] -= shared[steps[place].road];
    set_means(steps, own, means);
    set_flows(part, through, flows);
    std::ranges::fill(through, 0.0);
    for (int place = size_of(steps) - 1; place >= 0; --place) {
      const PooledStep& step = steps[place];
      const double change = step.share * through[step.head - root] +
                            flows[place] * surprise_of(steps, place, own, means);
      through[step.tail - root] += change;
      product[step.road] += change;
    }
  }
  add_to(shared.data(), pools_.odds_for(product));
  return shared;
}

// Those who join a tie at one node and leave it at another are spread over all its routes, and
// differ from the shared worth by the mean over those.
void ProportionalFlows::for_each_added_worth(
    const Worth& worth, const std::function<void(int, const Vector&)>& visit) const {
  const Vector shared = shared_worth(worth);
  Vector own, means, more(ways_.count());
  for (auto next = parts_.begin(); next != parts_.end();) {
    const std::span<const Part> parts = parts_of(next->origin);
    for (const Part& part : parts) {
      const PooledSteps steps = pools_.steps_of(part.pool);
      worth(part.origin, steps, own);
      for (int place = 0; place < size_of(steps); ++place) own[place] -= shared[steps[place].road];
      set_means(steps, own, means);
      for (int place = 0; place < size_of(steps); ++place)
        more[steps[place].way] = -surprise_of(steps, place, own, means);
    }
    visit(next->origin, more);
    for (const Part& part : parts) {
      for (const PooledStep& step : pools_.steps_of(part.pool)) more[step.way] = 0;
    }
    next += std::ssize(parts);
  }
}

}  // namespace tollsweep
