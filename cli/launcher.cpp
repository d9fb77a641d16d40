#include <cstdlib>
#include <string_view>

#include "cluster.hpp"

namespace svrsqp::cli {

// Open MPI's mpirun sets the first, MPICH's and Slurm's PMI the second, and every PMIx launcher the last.
bool is_one_of_several() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (const char* size = std::getenv(name)) return std::string_view(size) != "1";
  }
  return std::getenv("PMIX_RANK") != nullptr;
}

}  // namespace svrsqp::cli
