#include <stdexcept>

#include "cluster.hpp"

namespace svrsqp::cli {

Cluster::Cluster(bool uses_mpi) {
  if (!uses_mpi) return;
  throw std::runtime_error(
      "an MPI launcher started this process, but this svrsqp was built without MPI; build it with ./run, or "
      "with -DSVRSQP_MPI=ON, or add --no-mpi if the processes are independent jobs");
}

Cluster::~Cluster() = default;

// NOLINTNEXTLINE(readability-convert-member-functions-to-static): the form for MPI uses the members
Outcome Cluster::conclude(Outcome own) { return own; }

}  // namespace svrsqp::cli
