#include "tollsweep/equilibrium/wardrop/tie_pools.hpp"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <unordered_set>
#include <utility>

namespace tollsweep {
namespace {

constexpr int kMostNewtonSteps = 200;
// What the loads may lack, as a share of their sum. The equilibrium's own are less sure than that.
constexpr double kLoadsOverGap = 300;
constexpr double kFinestLoads = 1e-10;
constexpr double kMostLeap = 10;  // In the logarithm of any odds.
// Of the largest excess. A way with next to no flow would otherwise ask for a vast step.
constexpr double kDamping = 0.01;
// Of its first slope, what a step may leave, and how far it may turn it round.
constexpr double kMostSlopeLeft = 0.1;
constexpr double kMostOvershoot = 0.5;
constexpr int kMostRetreats = 40;

double sum_of_sizes(const Vector& values) {
  double total = 0;
  for (const double value : values) total += std::abs(value);
  return total;
}

}  // namespace

TiePools::TiePools(const Layers& layers)
    : layers_(layers),
      road_of_(layers.link_count()),
      place_of_(TangleWays(layers.routing()).count()) {}

int TiePools::add(std::uint64_t key, int period, std::span<const Tangles::Step> tangle,
                  Vector& flows) {
  if (pool_of_.find(key) == nullptr) {
    pool_of_.add(key, size_of(roots_));
    const int root = roots_.emplace_back(size_of(leaving_));
    for (const Tangles::Step& step : tangle) {
      const int link =
          step.way < layers_.edge_count() ? layers_.routing(period).link[step.way] : Routing::kNone;
      if (link != Routing::kNone && road_of_[link] == 0) {
        road_of_[link] = road_count();
        link_of_.push_back(link);
        target_.push_back(0);
      }
      steps_.push_back({step.way, link == Routing::kNone ? 0 : road_of_[link], root + step.tail,
                        root + step.head, 0, 0});
    }
    first_step_.push_back(size_of(steps_));
    leaving_.resize(steps_.back().head + 1);
  }
  const int pool = *pool_of_.find(key);
  PooledStep* pooled = &steps_[first_step_[pool]];
  for (int place = 0; place < size_of(tangle); ++place) place_of_[pooled[place].way] = place;
  const std::size_t first = flows.size();
  flows.resize(first + tangle.size());
  for (const Tangles::Step& step : tangle)
    pooled[place_of_[step.way]].flow += flows[first + place_of_[step.way]] = step.flow;
  return pool;
}

// They are right for a fork that stands alone.
Vector TiePools::first_log_odds() const {
  Vector inflow(leaving_.size());
  for (const PooledStep& step : steps_) inflow[step.head] += step.flow;
  Vector odds(road_count());
  for (const PooledStep& step : steps_) odds[step.road] += inflow[step.head];
  for (int road = 1; road < road_count(); ++road)
    odds[road] = target_[road] > 0 ? std::log(target_[road] / odds[road]) : -kInfinity;
  odds[0] = 0;
  return odds;
}

Vector TiePools::load(const Vector& log_odds) {
  Vector odds(log_odds.size());
  std::ranges::transform(log_odds, odds.begin(), [](double value) { return std::exp(value); });
  Vector reach(leaving_.size());  // The sum over the routes to a node of their odds.
  for (const int root : roots_) reach[root] = 1;
  for (PooledStep& step : steps_)
    reach[step.head] += step.share = reach[step.tail] * odds[step.road];
  Vector through = leaving_;
  Vector lack = target_;
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    if (step->share > 0) step->share /= reach[step->head];
    step->flow = step->share * through[step->head];
    through[step->tail] += step->flow;
    lack[step->road] -= step->flow;
  }
  lack[0] = 0;
  return lack;
}

// Sends a random amount round each cycle of each pool. Roads whose loads can only move together get
// the same sum, or its opposite.
std::vector<std::uint64_t> TiePools::signatures() const {
  std::vector<std::uint64_t> per_road(road_count()), owed(leaving_.size());
  for (int place = size_of(steps_) - 1; place >= 0; --place) {
    const PooledStep& step = steps_[place];
    const bool is_first = place == 0 || steps_[place - 1].head != step.head;
    const std::uint64_t amount = is_first ? owed[step.head] : scramble(place);
    owed[step.head] -= amount;
    owed[step.tail] += amount;
    per_road[step.road] += amount;
  }
  for (std::uint64_t& sum : per_road) sum = std::min(sum, -sum);
  return per_road;
}

// Flow is conserved at each node, so the loads of a spanning forest follow from the others. Trips
// that stay at home are not. The forest takes the roads of most pools, which keeps the rest's
// covariance sparse.
std::vector<bool> TiePools::telling_roads() const {
  const Network& network = layers_.network();
  boost::disjoint_sets_with_storage<> trees(network.node_ids.size());
  std::vector<bool> telling(road_count());
  std::vector<int> uses(road_count()), roads(road_count() - 1);
  for (const PooledStep& step : steps_) ++uses[step.road];
  std::iota(roads.begin(), roads.end(), 1);
  std::ranges::stable_sort(roads, std::greater(), [&](int road) { return uses[road]; });
  const std::vector<std::uint64_t> signature = signatures();
  std::unordered_set<std::uint64_t> told = {0};
  for (const int road : roads) {
    if (target_[road] == 0) continue;
    const std::size_t from = trees.find_set(network.links[link_of_[road]].from);
    const std::size_t to = trees.find_set(network.links[link_of_[road]].to);
    telling[road] = (from == to || layers_.has_no_travel()) && told.insert(signature[road]).second;
    if (from != to) trees.link(from, to);
  }
  return telling;
}

// Returns what the loads then lack.
Vector TiePools::step_from(const Vector& lack) {
  const Vector step = covariance_->solve_roughly(lack);
  const double first_slope = dot(lack, step);
  const auto [least, most] = std::ranges::minmax(step);
  const double longest = kMostLeap / std::max(-least, most);
  double length = 0;
  Vector left;
  const auto slope_at = [&](double other) {
    for (int road = 0; road < road_count(); ++road)
      log_odds_[road] += (other - length) * step[road];
    length = other;
    left = load(log_odds_);
    return dot(left, step) / first_slope;
  };
  double slope = slope_at(std::min(1.0, longest));
  // A way that nobody can take loses only a fixed share of its flow in a whole step.
  while (slope > kMostSlopeLeft && 2 * length <= longest) slope = slope_at(2 * length);
  for (int retreat = 0; !(slope > -kMostOvershoot) && retreat < kMostRetreats; ++retreat)
    slope = slope_at(0.6 * length);
  return left;
}

// The steps are left loaded by the odds that are kept, and `lack` is theirs.
void TiePools::take_if_closer(Vector log_odds, Vector& lack) {
  if (Vector own = load(log_odds); sum_of_sizes(own) < sum_of_sizes(lack)) {
    log_odds_ = std::move(log_odds);
    lack = std::move(own);
  } else {
    load(log_odds_);
  }
}

bool TiePools::settle(double gap, const TiePools* earlier) {
  for (const PooledStep& step : steps_) {
    target_[step.road] += step.flow;
    leaving_[step.head] += step.flow;
    leaving_[step.tail] -= step.flow;
  }
  for (double& flow : leaving_) flow = std::max(flow, 0.0);
  log_odds_ = first_log_odds();
  Vector lack = load(log_odds_);
  if (earlier != nullptr) {
    Vector carried = log_odds_;
    for (int road = 1; road < road_count(); ++road) {
      const double known = earlier->log_odds_[earlier->road_of_[link_of_[road]]];
      if (target_[road] > 0) carried[road] = std::isfinite(known) ? known : 0;
    }
    take_if_closer(std::move(carried), lack);
  }
  covariance_.emplace(steps_, first_step_, telling_roads());
  const double enough = std::max(kLoadsOverGap * gap, kFinestLoads) * sum(target_);
  for (int count = 0; count < kMostNewtonSteps && sum_of_sizes(lack) > enough; ++count) {
    const auto [least, most] = std::ranges::minmax(lack);
    covariance_->assemble(steps_, target_, kDamping * std::max(-least, most));
    lack = step_from(lack);
  }
  // Gradients need these factors, and with them one more step costs little.
  covariance_->assemble(steps_, target_, 0);
  covariance_->factorise();
  Vector closer = odds_for(lack);
  add_to(closer.data(), log_odds_);
  const bool settled = sum_of_sizes(lack) <= enough;
  take_if_closer(std::move(closer), lack);
  return settled;
}

}  // namespace tollsweep
