#include "store/exports/point_walk.hpp"

#include <algorithm>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/study/reporting/count_fit.hpp"
#include "tollsweep/study/reporting/reported_points.hpp"

namespace tollsweep {
namespace {

// A user may type 0.3 for the 0.30000000000000004 of a range.
bool is_near(double one, double other) { return std::abs(one - other) <= 1e-9 * std::abs(one); }

}  // namespace

PointWalk::PointWalk(const Snapshot& store, const ExportFilter& filter)
    : study_(store.study), results_(store.journal), leading_only_(filter.leading_only) {
  std::vector<std::string> names;
  for (const Scheme& scheme : study_.schemes) {
    names.push_back(printable(scheme.name));
    if (filter.schemes.empty() || std::ranges::count(filter.schemes, scheme.name) > 0) {
      schemes_.push_back(&scheme);
    }
  }
  for (const std::string& name : filter.schemes) {
    if (std::ranges::count(study_.schemes, name, &Scheme::name) > 0) continue;
    throw InputError("--scheme: there is none called '{}'; the store has: {}", printable(name),
                     names.empty() ? "none" : list_some(names, 30));
  }
  names.clear();
  for (const double alpha : study_.alphas) {
    names.push_back(fmt::format("{}", alpha));
    if (filter.alphas.empty() ||
        std::ranges::any_of(filter.alphas, std::bind_front(is_near, alpha))) {
      alphas_.push_back(alpha);
    }
  }
  for (const double alpha : filter.alphas) {
    if (std::ranges::any_of(alphas_, std::bind_front(is_near, alpha))) continue;
    throw InputError("--alpha: there is no {}; the store has: {}", alpha, list_some(names, 30));
  }
}

void PointWalk::baselines(const Visitor& visit) const {
  for (const double alpha : alphas_) {
    for (const Point& point : baseline_points(study_, results_, alpha))
      visit({"baseline", alpha}, point);
  }
}

void PointWalk::profiles(const Visitor& visit) const {
  for (const Scheme* scheme : schemes_) {
    if (leading_only_ || scheme->profile.size() == 0) continue;
    for (const double alpha : alphas_) {
      for (int set = 0; set < scheme->link_set_count(); ++set) {
        const std::vector<int> arcs = scheme->link_set(set);
        const Station at{"profile", alpha, scheme, arcs, study_.label(arcs)};
        for (std::int64_t first = 0; first < scheme->profile.size(); first += scheme->run_length) {
          const TaskKey key = profile_key(*scheme, alpha, set, first);
          for (const Point& point : profile_points(study_, results_, key)) visit(at, point);
        }
      }
    }
  }
}

void PointWalk::optima(const Visitor& visit) const {
  for (const Scheme* scheme : schemes_) {
    for (const double alpha : alphas_) {
      const auto show = [&](const Point& point) {
        visit({"optimum", alpha, scheme, point.design.arcs, study_.label(point.design.arcs)},
              point);
      };
      if (leading_only_) {
        if (const auto leader = leading_optimum(study_, results_, *scheme, alpha))
          show(leader->point);
        continue;
      }
      for (int set = 0; set < scheme->link_set_count(); ++set) {
        for (const Point& point :
             optimum_points(study_, results_, optimum_key(study_, *scheme, alpha, set)))
          show(point);
      }
    }
  }
}

void PointWalk::robust_sets(const std::function<void(const Scheme&, int)>& visit) const {
  for (const Scheme* scheme : schemes_) {
    for (int set = 0; scheme->robust && set < scheme->link_set_count(); ++set) visit(*scheme, set);
  }
}

}  // namespace tollsweep
