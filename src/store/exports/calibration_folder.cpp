#include "tollsweep/store/exports/calibration_folder.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/lists.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/fitted.hpp"
#include "tollsweep/network/periods.hpp"
#include "tollsweep/network/zones.hpp"
#include "tollsweep/store/exports/csv_writer.hpp"
#include "tollsweep/study/calibration/candidates.hpp"
#include "tollsweep/study/reading/calibrated_study.hpp"

namespace tollsweep {
namespace {

namespace fs = std::filesystem;

constexpr const char* kFitFolder = "fitted";
constexpr const char* kDrawsFolder = "draws";
constexpr const char* kFigurePrefix = "calibration-";  // The report's titles see to that.

// Two folders that lie close together are likely to move together.
fs::path way_to(const fs::path& target, const fs::path& from) {
  constexpr int kMostStepsUp = 2;
  const fs::path whole = fs::weakly_canonical(target);
  const fs::path relative = whole.lexically_relative(fs::weakly_canonical(fs::absolute(from)));
  if (relative == ".") return {};
  return relative.empty() || std::count(relative.begin(), relative.end(), "..") > kMostStepsUp
             ? whole
             : relative;
}

std::string fitted_text(double value) { return fmt::format("{:.9g}", value); }

void write_fitted_trips(const Network& network, const Vector& factors, TableWriter& out) {
  const bool by_class = network.classes.size() > 1;
  const bool by_period = !network.periods.empty();
  out.cells("origin", "destination", "trips", "prior_trips");
  if (by_class) out.cell("class");
  if (by_period) out.cell("period");
  out.end_row({});
  const ZoneList zones(network);
  const auto key_of = [&](int index) {
    const OdPair& pair = network.pairs[index];
    return std::array{network.segment_of(pair), zones.of_node[pair.origin],
                      zones.of_node[pair.destination]};
  };
  const std::vector<int> order = places_by(factors.size(), key_of);
  double prior = 0;  // A zone may have several nodes.
  for (int place = 0; place < size_of(order); ++place) {
    const OdPair& pair = network.pairs[order[place]];
    prior += pair.trips;
    if (place + 1 < size_of(order) && key_of(order[place + 1]) == key_of(order[place])) continue;
    out.cells(zone_id(network, pair.origin), zone_id(network, pair.destination),
              fitted_text(prior * factors[order[place]]), fitted_text(prior));
    if (by_class) out.cell(network.classes[pair.user_class].name);
    if (by_period) out.cell(period_name(network, pair.period));
    out.end_row({});
    prior = 0;
  }
}

void write_fitted_links(const Study& study, const Adjustment& adjustment, TableWriter& out) {
  out.row("link_id", "group", "free_flow_time_factor", "capacity_factor");
  for (int road = 0; road < study.network().road_count(); ++road) {
    const auto factor_in = [&](const Vector& factors) {
      return fitted_text(factors.empty() ? 1 : factors[road]);
    };
    out.row(study.network().links[road].id,
            study.calibration.groups[study.calibration.group_of[road]],
            factor_in(adjustment.free_flow_time), factor_in(adjustment.capacity));
  }
}

void write_fitted(const Study& study, const Adjustment& adjustment, const fs::path& folder) {
  fs::create_directories(folder);
  if (study.calibration.demand)
    write_csv(
        folder / kFittedTrips,
        [&](TableWriter& out) { write_fitted_trips(study.network(), adjustment.trips, out); },
        true);
  if (study.calibration.adjusts_links())
    write_csv(
        folder / kFittedLinks,
        [&](TableWriter& out) { write_fitted_links(study, adjustment, out); }, true);
}

}  // namespace

std::vector<fs::path> CalibrationFolder::taken() const {
  std::vector<fs::path> folders = {path_ / kFitFolder};
  std::error_code absent;
  for (const fs::path& draw : fs::directory_iterator(path_ / kDrawsFolder, absent)) {
    if (parse_number(draw.filename().string())) folders.push_back(draw);
  }
  std::vector<fs::path> files = {study(), path_ / "index.html"};
  for (const fs::path& folder : folders)
    files.insert(files.end(), {folder / kFittedTrips, folder / kFittedLinks});
  for (const fs::path& file : fs::directory_iterator(path_, absent)) {
    const bool is_figure = file.extension() == ".png" || file.extension() == ".pdf";
    if (is_figure && file.filename().string().starts_with(kFigurePrefix)) files.push_back(file);
  }
  std::erase_if(
      files, [&](const fs::path& file) { return !fs::exists(fs::symlink_status(file, absent)); });
  return files;
}

void CalibrationFolder::check(const std::vector<fs::path>& inputs) const {
  std::error_code absent;
  if (fs::exists(path_, absent) && !fs::is_directory(path_, absent))
    throw InputError("{}: this is a file, and a calibration writes a folder; name another with -o",
                     path_.string());
  for (const fs::path& file : taken()) {
    const auto refuse = [&](std::string_view why) {
      throw InputError(
          "{}: {}, and would be replaced; name another folder with -o, or move it away",
          file.string(), why);
    };
    if (std::ranges::any_of(
            inputs, [&](const fs::path& input) { return fs::equivalent(file, input, absent); }))
      refuse("this is an input of the study");
    if (!fs::exists(store(), absent))
      refuse("this is not from a calibration whose store is beside it");
    if (file == study() && !is_unedited(read_bytes(file)))
      refuse("this has been edited since it was written");
  }
}

void CalibrationFolder::clear() const {
  std::error_code kept;  // A folder that holds anything else stays.
  for (const fs::path& file : taken()) {
    fs::remove(file);
    if (file.extension() == ".csv") fs::remove(file.parent_path(), kept);
  }
  if (fs::is_directory(path_ / kDrawsFolder, kept)) fs::remove(path_ / kDrawsFolder, kept);
}

void CalibrationFolder::write(const Study& study, const Results& results,
                              const fs::path& source) const {
  const Candidates candidates = candidates_of(study, results);
  const Candidate& chosen = candidates.all.at(candidates.chosen.value());
  FittedPlaces places{way_to(fs::absolute(source).parent_path(), path_),
                      candidates.is_adopted() ? kFitFolder : "",
                      {}};
  if (candidates.is_adopted())
    write_fitted(study, adjustment_of(chosen, results), path_ / places.fit);
  for (int draw = 0; draw < study.calibration.draws; ++draw) {
    places.draws.push_back(fmt::format("{}/{}", kDrawsFolder, draw + 1));
    write_fitted(study, adjustment_of(results.points(draw_key(study, draw)).at(0)),
                 path_ / places.draws.back());
  }
  // It appears last and whole, so that no study runs on a part of its inputs.
  const fs::path draft = store().string() + ".yaml";
  const std::string text = calibrated_study(study.source, chosen.alpha, places);
  const auto file = create_file(draft);
  if (std::fwrite(text.data(), 1, text.size(), file.get()) < text.size() ||
      std::fflush(file.get()) != 0)
    throw OutputError("{}: cannot be written: {}", this->study().string(), std::strerror(errno));
  fs::rename(draft, this->study());
}

}  // namespace tollsweep
