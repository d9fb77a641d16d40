#include "launcher.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cstdlib>
#include <cstring>
#include <initializer_list>
#include <stdexcept>

namespace svrsqp::cli {
namespace {

// The value of the first of these environment variables that holds a whole number.
std::optional<int> first_number_in(std::initializer_list<const char*> names) {
  for (const char* name : names) {
    const char* text = std::getenv(name);
    int number = 0;
    if (text != nullptr && std::from_chars(text, text + std::strlen(text), number).ec == std::errc{})
      return number;
  }
  return std::nullopt;
}

}  // namespace

void Launch::require_size(int ranks) const {
  if (size ? *size == ranks : rank < ranks) return;
  throw std::runtime_error(fmt::format(
      "the launcher started {}{} processes, but MPI found {}; use the launcher of the MPI that svrsqp was "
      "built with, or --no-mpi if the processes are independent jobs",
      size ? "" : "at least ", size.value_or(rank + 1), ranks));
}

// Open MPI's mpirun sets the first size, and MPICH's and Slurm's PMI the second. PMIx sets only a rank.
// Slurm's own counts are also set in a batch script, which is one process, so they mean nothing without it.
std::optional<Launch> find_launch() {
  Launch launch{first_number_in({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"})};
  if (!launch.size) {
    const std::optional<int> rank = first_number_in({"PMIX_RANK"});
    if (!rank) return std::nullopt;
    launch.rank = *rank;
    const std::optional<int> tasks = first_number_in({"SLURM_STEP_NUM_TASKS", "SLURM_NTASKS"});
    if (tasks > rank) launch.size = tasks;
  }
  return launch.size == 1 ? std::nullopt : std::optional(launch);
}

}  // namespace svrsqp::cli
