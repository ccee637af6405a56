// The folder that a calibration writes:
//
//   calibration.h5   its store
//   study.yaml       the user's study on the fitted inputs
//   fitted/          those inputs; see input/fitted.hpp
//   draws/1/ ...     the same for each draw
//   index.html       its report, with the figures beside it
#pragma once

#include <filesystem>
#include <vector>

#include "tollsweep/study/task.hpp"

namespace tollsweep {

class CalibrationFolder {
 public:
  explicit CalibrationFolder(std::filesystem::path path) : path_(std::move(path)) {}

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path store() const { return path_ / "calibration.h5"; }
  std::filesystem::path study() const { return path_ / "study.yaml"; }

  // Throws InputError where writing would replace one of the `inputs`, or anything else of the
  // user's.
  void check(const std::vector<std::filesystem::path>& inputs) const;
  // Removes what an earlier calibration wrote, but for its store.
  void clear() const;
  // The study and its fitted inputs. All the tasks are solved. `source` is the user's study file.
  void write(const Study& study, const Results& results, const std::filesystem::path& source) const;

 private:
  // All that is there under a name that a calibration takes, but for the store.
  std::vector<std::filesystem::path> taken() const;

  std::filesystem::path path_;
};

}  // namespace tollsweep
