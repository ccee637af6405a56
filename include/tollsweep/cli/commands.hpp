// The commands. Each returns its exit status, or throws.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "tollsweep/store/exports/stored_skims.hpp"

namespace tollsweep {

inline constexpr int kComplete = 0;
inline constexpr int kFailed = 1;
inline constexpr int kBadInput = 2;
inline constexpr int kStoppedEarly = 75;

struct RunArguments {
  std::string study;
  std::string output;
  bool calibrates = false;  // The output is then a folder.
  bool resume = false;
  bool overwrite = false;
  bool dry_run = false;
  double time_limit = 0;  // In seconds; 0 for none.
  double worker_timeout = 30;
  int threads = 0;  // For each rank; 0 for its share of the cores.
};

struct ExportArguments {
  std::string table;
  std::string format = "csv";
  std::vector<std::string> schemes = {};
  std::vector<double> alphas = {};
  std::vector<std::string> scenarios = {};
  std::vector<std::string> periods = {};
};

struct SkimArguments {
  SkimChoice choice;
  std::string output;
  bool overwrite = false;
  int threads = 0;  // 0 for all the cores.
};

// A solver thread may outlive this, so the process must then leave by _exit.
int run_command(const RunArguments& arguments);

// The store that a run is to write.
std::filesystem::path store_path(const RunArguments& arguments);

// Also checks that the study can resume `store`, unless that is empty.
int check_command(const std::filesystem::path& study, const std::filesystem::path& store,
                  bool calibrates = false);
int status_command(const std::filesystem::path& path);
int export_command(const std::filesystem::path& path, const ExportArguments& arguments);
int skims_command(const std::filesystem::path& path, const SkimArguments& arguments);
int report_command(const std::filesystem::path& path, const std::filesystem::path& folder);
int init_command(const std::filesystem::path& folder);

}  // namespace tollsweep
