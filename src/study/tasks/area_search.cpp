#include "study/tasks/area_search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "study/tasks/area_climb.hpp"
#include "tollsweep/pricing/search/area/area_starts.hpp"
#include "tollsweep/study/claims.hpp"
#include "tollsweep/study/reporting/number_words.hpp"

namespace tollsweep {
namespace {

constexpr int kFinalists = 6;
constexpr int kLargeFinalists = 3;
constexpr double kCloseShare = 0.03;  // What a trial may be out by.

std::vector<Move> moves_in(const Vector& list) {
  std::vector<Move> moves(1);
  for (const double step : list) {
    if (step == 0) {
      moves.emplace_back();
    } else {
      moves.back().push_back(static_cast<int>(step));
    }
  }
  moves.pop_back();
  return moves;
}

}  // namespace

// It keeps the rounds that it has read, which a replay would only read again.
class AreaSearch {
 public:
  AreaSearch(const Study& study, const Scheme& scheme, Situation at)
      : study_(study),
        scheme_(scheme),
        at_(at),
        space_(study.network(), scheme.area, scheme.arcs),
        climb_(space_, area_starts(space_, space_.least_area().value()).areas),
        starts_(size_of(climb_.areas())) {}

  Needs run(const Results& results) {
    Needs needs;
    while (climbs_) {
      if (!read_round(results, needs) || !read_surveys(results, needs)) return needs;
      climbs_ = climb_.add_round(kAreasPerRound);
    }
    finish(results, needs);
    return needs;
  }

 private:
  Task task_for(Step step, const NodeMask& area, double level) const {
    const std::vector<int> nodes = nodes_in(area);
    Task task{.key = trial_key(scheme_, at_, 0, hash_of(step, nodes, level), false),
              .designs = {Design::uniform(space_.links_of(area), level)},
              .step = step};
    task.area.set_list("area_nodes", Vector(nodes.begin(), nodes.end()));
    return task;
  }

  // It starts from the trial of that place.
  Task task_from(int place, Step step, const NodeMask& area, const Results& results) const {
    Task task = task_for(step, area, climb_.areas()[place].next_level);
    if (results.solved(task.key)) return task;
    task.area.set_list("pce_flow", results.points(keys_[place]).at(0).list("pce_flow"));
    task.area.set("benefit", points_[place].get("benefit"));
    return task;
  }

  void tell_news(Needs& needs) const {
    if (points_.empty()) return;
    const Point& best = points_[climb_.ranking(size_of(points_)).front()];
    needs.news =
        fmt::format("the best of {} areas {}", points_.size(),
                    best.get("feasible") == 0 ? "fails a requirement"
                                              : "gains about " + rounded(best.get("benefit")));
  }

  bool read_round(const Results& results, Needs& needs) {
    const std::span round = std::span(climb_.areas()).subspan(points_.size());
    std::vector<TaskKey> keys;
    for (const TriedArea& area : round) {
      Task task = area.parent == TriedArea::kNoParent
                      ? task_for(Step::kArea, area.nodes, 0)
                      : task_from(area.parent, Step::kArea, area.nodes, results);
      keys.push_back(task.key);
      needs.require(results, std::move(task));
    }
    tell_news(needs);
    if (!needs.tasks.empty()) return false;
    keys_.insert(keys_.end(), keys.begin(), keys.end());
    for (int index = 0; index < size_of(round); ++index) {
      Point& point = points_.emplace_back(results.points(keys[index]).at(0));
      round[index].claim = claim_of(point);
      round[index].next_level = point.get("next_toll");
      round[index].moves = moves_in(point.list("area_moves"));
      point.lists.clear();
    }
    return true;
  }

  bool read_surveys(const Results& results, Needs& needs) {
    for (const int place : climb_.leaders()) {
      TriedArea& area = climb_.areas()[place];
      if (area.next_level == 0) continue;
      Task task = task_from(place, Step::kSurvey, area.nodes, results);
      if (results.solved(task.key))
        area.moves = moves_in(results.points(task.key).at(0).list("area_moves"));
      needs.require(results, std::move(task));
    }
    return needs.tasks.empty();
  }

  // A start is the only one of its hill to have had its whole range searched.
  std::vector<int> finalists() const {
    std::vector<int> places = climb_.ranking(size_of(points_));
    const double near = (1 - kCloseShare) * points_[places.front()].get("benefit");
    const int start = climb_.ranking(starts_).front();
    places.resize(
        std::min(size_of(places), is_large(study_.network()) ? kLargeFinalists : kFinalists));
    if (std::ranges::count(places, start) == 0 && points_[start].get("benefit") >= near)
      places.push_back(start);
    return places;
  }

  void finish(const Results& results, Needs& needs) {
    const std::vector<int> places = finalists();
    std::vector<TaskKey> keys;
    for (const int place : places) {
      Task task = task_for(Step::kFinalist, climb_.areas()[place].nodes, 0);
      keys.push_back(task.key);
      needs.require(results, std::move(task));
    }
    const Task given = task_for(Step::kGivenArea, space_.mask_of(scheme_.area.around), 0);
    if (!given.designs.front().arcs.empty()) needs.require(results, given);
    tell_news(needs);
    if (!needs.tasks.empty()) return;
    std::vector<Point> judged;
    judged.reserve(places.size());
    for (int index = 0; index < size_of(places); ++index)
      judged.push_back(points_[places[index]] = results.points(keys[index]).at(0));
    const Ruling ruling = judge(judged);
    Task task = task_for(Step::kClimb, climb_.areas()[places[ruling.winner]].nodes, 0);
    task.key = optimum_key(study_, scheme_, at_, 0);
    task.rivals.hope = ruling.rivals.hope;
    for (const Point& point : results.points(given.key)) {
      if (point.get("feasible") > 0) task.area.set("given_benefit", point.get("benefit"));
    }
    set_front(task.area);
    needs.tasks.push_back(std::move(task));
  }

  void set_front(Point& point) const {
    std::map<int, const Point*> best;
    for (const Point& each : points_) {
      if (!claim_of(each).reached || each.get("feasible") == 0) continue;
      const Point*& own = best[size_of(each.design.arcs)];
      if (own == nullptr || each.get("benefit") > own->get("benefit")) own = &each;
    }
    Vector counts, tolls, benefits, errors;
    for (const auto& [count, own] : best) {
      counts.push_back(count);
      tolls.push_back(own->design.tolls.front());
      benefits.push_back(own->get("benefit"));
      errors.push_back(own->get("benefit_error"));
    }
    point.set_list("front_link_count", counts);
    point.set_list("front_toll", tolls);
    point.set_list("front_benefit", benefits);
    point.set_list("front_benefit_error", errors);
  }

  const Study& study_;
  const Scheme& scheme_;
  Situation at_;
  AreaSpace space_;
  AreaClimb climb_;
  int starts_;
  bool climbs_ = true;
  std::vector<Point> points_;  // Per area whose round is read, like the next.
  std::vector<TaskKey> keys_;
};

Needs replay_area_search(const Study& study, Search& search, const Results& results) {
  const Scheme& scheme = *search.scheme;
  const TaskKey key = optimum_key(study, scheme, search.at, 0);
  Needs needs;
  if (results.solved(key)) {
    search.area.reset();
  } else if (search.at.in_base()) {
    if (!search.area) search.area = std::make_shared<AreaSearch>(study, scheme, search.at);
    needs = search.area->run(results);
  } else if (const TaskKey of_base = optimum_key(study, scheme, search.at.base(), 0);
             results.solved(of_base)) {
    needs.tasks.push_back({key, {results.points(of_base).at(0).design}});
  } else {
    needs.awaited.push_back(of_base);
  }
  return needs;
}

}  // namespace tollsweep
