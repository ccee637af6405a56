#include "store/file/calibration_group.hpp"

#include "store/file/item_table.hpp"

namespace tollsweep {
namespace {

constexpr const char* kCalibrationGroup = "calibration";

void calibration_fields(auto table, const Study& study) {
  table.number("demand", &Calibration::demand, 1);
  table.number("free_flow_time", &Calibration::free_flow_time, 1);
  table.number("capacity", &Calibration::capacity, 1);
  table.list("group_index", &Calibration::group_of, size_of(study.calibration.groups) - 1);
  table.list("doubt", &Calibration::doubts);
  table.number("folds", &Calibration::folds, size_of(study.network().counts));
  table.number("draws", &Calibration::draws, kMostScenarios);
}

}  // namespace

void write_calibration_group(hid_t study_group, const Study& study) {
  if (!study.calibrates()) return;
  const hdf5::Handle group = make_group(study_group, kCalibrationGroup);
  if (study.calibration.adjusts_links()) text_dimension(group, "group", study.calibration.groups);
  calibration_fields(
      ItemWriter(group, bare_dimension(group, "entry", 1), std::vector{study.calibration}), study);
}

void read_calibration_group(hid_t study_group, Study& study) {
  if (!has_member(study_group, kCalibrationGroup)) return;
  const hdf5::Handle group = open_group(study_group, kCalibrationGroup);
  if (has_member(group, "group")) study.calibration.groups = read_checked_texts(group, "group");
  std::vector one = {study.calibration};
  calibration_fields(ItemReader(group, one), study);
  study.calibration = std::move(one.front());
}

}  // namespace tollsweep
