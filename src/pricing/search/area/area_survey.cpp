#include "tollsweep/pricing/search/area/area_survey.hpp"

#include <algorithm>
#include <optional>

#include "tollsweep/pricing/search/area/area_trial.hpp"

namespace tollsweep {
namespace {

struct Prospect {
  Move move;
  std::vector<int> turned;  // The links that it charges or frees, in order.
  Shift shift;
  double first_order;
  double gain = 0;
};

class Survey {
 public:
  Survey(TollProblem& problem, const AreaSpace& space, const NodeMask& area, double level,
         const Vector& guess)
      : space_(space),
        area_(area),
        links_(space.links_of(area)),
        level_(level),
        per_link_(problem.brief().collection.per_link),
        scorer_(scouting_scorer(problem, links_, level)),
        score_(scorer_.score(toll_on(links_), guess)) {}

  std::vector<Prospect> single_moves() {
    std::vector<Prospect> found;
    for (Move& move :
         promising_moves(space_, area_, link_gains(score_, links_, level_, per_link_))) {
      NodeMask next = area_;
      make_move(move, next);
      const std::vector<int> links = space_.links_of(next);
      Prospect own{std::move(move), turned_by(links), scorer_.shift_to(toll_on(links)), 0};
      for (const int link : own.turned) {
        const double gain = level_ * score_.gradient[link] - per_link_;
        own.first_order += std::ranges::binary_search(links_, link) ? -gain : gain;
      }
      found.push_back(appraised(std::move(own)));
    }
    return found;
  }

  // Adds to `whole` the one of `singles` that adds most, if any does.
  std::optional<Prospect> extended(const Prospect& whole, std::span<const Prospect> singles) const {
    std::optional<Prospect> best;
    for (const Prospect& single : singles) {
      std::optional<Prospect> both = joined(whole, single);
      if (both && both->gain > (best ? *best : whole).gain) best = std::move(both);
    }
    return best;
  }

 private:
  Vector toll_on(const std::vector<int>& links) const {
    return Design::uniform(links, level_).over_all(scorer_.arc_count());
  }

  std::vector<int> turned_by(const std::vector<int>& links) const {
    std::vector<int> turned;
    std::ranges::set_symmetric_difference(links, links_, std::back_inserter(turned));
    return turned;
  }

  Prospect appraised(Prospect own) const {
    own.gain = own.first_order + scorer_.second_order(score_, own.shift);
    return own;
  }

  // Their shifts add up only where each still turns its own links, and no others.
  std::optional<Prospect> joined(Prospect one, const Prospect& other) const {
    one.move.insert(one.move.end(), other.move.begin(), other.move.end());
    one.turned.insert(one.turned.end(), other.turned.begin(), other.turned.end());
    std::ranges::sort(one.turned);
    NodeMask next = area_;
    make_move(one.move, next);
    const std::vector<int> links = space_.links_of(next);
    if (turned_by(links) != one.turned || !space_.may_charge(size_of(links)) ||
        space_.mended(next) != next)
      return std::nullopt;
    add_to(one.shift.takings.data(), other.shift.takings);
    add_to(one.shift.load.data(), other.shift.load);
    one.first_order += other.first_order;
    return appraised(std::move(one));
  }

  const AreaSpace& space_;
  const NodeMask& area_;
  std::vector<int> links_;
  double level_;
  double per_link_;
  Scorer scorer_;
  Score score_;
};

}  // namespace

// A long chain of moves is the least sure, so its half and its quarter are offered too.
std::vector<Move> survey_moves(TollProblem& problem, const AreaSpace& space, const NodeMask& area,
                               double level, const Vector& guess) {
  Survey survey(problem, space, area, level, guess);
  std::vector<Prospect> singles = survey.single_moves();
  std::ranges::stable_sort(singles, std::greater(), &Prospect::gain);
  const std::span gainers(singles.begin(), std::ranges::find_if(singles, [](const Prospect& each) {
                            return !(each.gain > 0);
                          }));
  std::vector<Move> chain;
  std::optional<Prospect> whole;
  if (!gainers.empty()) whole = gainers.front();
  for (; whole; whole = survey.extended(*whole, gainers)) chain.push_back(whole->move);
  std::vector<Move> moves;
  for (std::size_t count = chain.size(); count > 1; count /= 2) moves.push_back(chain[count - 1]);
  for (Prospect& single : singles) moves.push_back(std::move(single.move));
  return moves;
}

}  // namespace tollsweep
