#include "tollsweep/cluster/launcher.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <fstream>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"

namespace tollsweep {
namespace {

constexpr std::array kRankVariables = {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK",
                                       "ALPS_APP_PE"};

std::optional<double> variable(const char* name) {
  const char* text = std::getenv(name);
  return text == nullptr ? std::nullopt : parse_number(text);
}

}  // namespace

bool started_by_mpi_launcher() {
  return std::ranges::any_of(kRankVariables,
                             [](const char* name) { return variable(name).has_value(); });
}

bool is_first_rank() {
  return std::ranges::all_of(kRankVariables,
                             [](const char* name) { return variable(name).value_or(0) == 0; });
}

int parent_mpirun() {
  const int parent = getppid();
  std::string name;
  std::ifstream(fmt::format("/proc/{}/comm", parent)) >> name;
  const bool known = name.starts_with("mpirun") || name.starts_with("mpiexec") ||
                     name == "orterun" || name == "prterun";
  return known ? parent : 0;
}

void require_one_job(int world_size) {
  if (world_size > 1 || variable("OMPI_COMM_WORLD_SIZE") == 1) return;
  for (const char* name : {"SLURM_NTASKS", "PMI_SIZE"}) {
    const double copies = variable(name).value_or(1);
    if (copies <= 1) continue;
    throw InputError(
        "{} is {}, but MPI sees one rank, so the launcher is starting separate copies that are "
        "each "
        "rank 0. Use 'srun --mpi=pmix', or the mpirun of the Open MPI that tollsweep was built "
        "with. "
        "To run one process on purpose, set {}=1",
        name, copies, name);
  }
}

}  // namespace tollsweep
