#include "store/file/format1.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "tollsweep/study/reading/study_file.hpp"

namespace tollsweep {
namespace {

// A point's numbers in their order: those that all have, and then a list of the others.
constexpr std::array<Column, 8> kMembers = {"toll",  "objective", "revenue",  "travel_time",
                                            "trips", "gradient",  "residual", "missed_share"};
constexpr std::array<Column, 8> kExtras = {
    "benefit",  "trips_change", "surplus_change", "gradient_differences", "projected_gradient",
    "beckmann", "exhaustive",   "regret"};

struct OldPoint {
  std::array<double, kMembers.size()> members;
  bool converged;
  Vector extras;
  Design design;
  Vector flows;
};

void fields(auto& archive, Either<OldPoint> auto& point) {
  for (auto& member : point.members) archive(member);
  archive(point.converged, point.extras, point.design, point.flows);
}

TaskResult convert(const Study& study, std::string_view payload) {
  TaskResult result;
  std::vector<OldPoint> points;
  ByteReader reader(payload);
  result.key = read_key(reader);
  reader(result.error, result.seconds, points);
  for (OldPoint& old : points) {
    Point& point = result.points.emplace_back();
    for (int i = 0; i < size_of(kMembers); ++i) point.set(kMembers[i], old.members[i]);
    for (int i = 0; i < size_of(old.extras); ++i) point.set(kExtras.at(i), old.extras[i]);
    point.set_converged(old.converged);
    point.design = std::move(old.design);
    point.set_list("flow", std::move(old.flows));
  }
  TaskKey& key = result.key;
  if (key.kind == TaskKind::kOptimum)
    key = optimum_key(study, study.scheme(key.scheme), key.at, key.link_set);
  return result;
}

// A record is a length, a checksum and a payload. It has no mark, but its key names a scheme.
std::int64_t read_part(const Study& study, const ByteSource& source, bool may_be_cut,
                       Journal& journal) {
  constexpr std::size_t kFrame = 8;
  constexpr std::size_t kHead = kFrame + 9;
  ByteWindow window(source);
  std::int64_t damaged = 0;
  bool astray = false;
  std::uint64_t offset = 0;
  for (std::string_view head; (head = window.at(offset, kHead)).size() == kHead;) {
    std::uint32_t length = 0;
    std::uint32_t expected = 0;
    TaskKey key;
    ByteReader{head}(length, expected, key.kind, key.scheme);
    const bool likely = length > kHead && length <= source.size - offset - kFrame &&
                        (key.kind == TaskKind::kBaseline
                             ? key.scheme == 0
                             : key.kind <= TaskKind::kScreen &&
                                   std::ranges::count(study.schemes, key.scheme, &Scheme::id) > 0);
    const std::string_view payload =
        likely ? window.at(offset + kFrame, length) : std::string_view();
    if (!likely || checksum(payload) != expected) {
      astray = true;
      ++offset;
      continue;
    }
    damaged += std::exchange(astray, false) ? 1 : 0;
    journal.add(convert(study, payload));
    offset += kFrame + length;
  }
  return damaged + (offset < source.size && !may_be_cut ? 1 : 0);
}

}  // namespace

Study read_format1_study(StudySource source, const std::map<std::string, std::string>& settings) {
  Findings ignored;
  Study study =
      parse_study(std::move(source), {.stored_settings = settings, .limited = false}, ignored);
  apply_settings(settings, study);
  for (Scheme& scheme : study.schemes) {
    const std::int64_t levels = std::max<std::int64_t>(scheme.profile.size(), 1);
    const std::int64_t longest = levels <= 1024 ? 17 : 64;
    const std::int64_t runs = (levels + longest - 1) / longest;
    scheme.run_length = (levels + runs - 1) / runs;
  }
  return study;
}

std::int64_t read_format1_records(const Study& study, const ByteSource& published,
                                  const ByteSource& tail, Journal& journal) {
  const std::int64_t damaged = read_part(study, published, false, journal);
  return damaged + read_part(study, tail, true, journal);
}

}  // namespace tollsweep
