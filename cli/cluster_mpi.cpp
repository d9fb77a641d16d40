#include <algorithm>
#include <chrono>
#include <svrsqp/mpi.hpp>
#include <thread>

#include "cluster.hpp"
#include "console.hpp"
#include "exit_status.hpp"

namespace svrsqp::cli {

/// A communicator of its own, so that the news of an ending never meets the sums of ranks that still work.
struct Cluster::Channel {
  MPI_Comm comm = MPI_COMM_NULL;
};

Cluster::Cluster(bool uses_mpi) {
  if (!uses_mpi) return;
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  endings_ = std::make_shared<Channel>();
  MPI_Comm_dup(MPI_COMM_WORLD, &endings_->comm);
  ranks_ = make_communicator(MPI_COMM_WORLD);
  if (ranks_->size() == 1) ranks_.reset();
}

Cluster::~Cluster() {
  if (endings_) MPI_Finalize();
}

Outcome Cluster::conclude(Outcome own) {
  using namespace std::chrono_literals;
  if (!ranks_) return own;
  // Faults in the input reach all ranks at once, so only the likes of a failed allocation meet this limit.
  const auto limit = std::chrono::steady_clock::now() + 10s;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(endings_->comm, &request);
  for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && done == 0;) {
    std::this_thread::sleep_for(1ms);
    if (own.error.empty() || std::chrono::steady_clock::now() < limit) continue;
    print_error(own.error);
    MPI_Abort(MPI_COMM_WORLD, exit_error);
  }
  const std::shared_ptr<Communicator> all = make_communicator(endings_->comm);
  const std::vector<std::string> errors = all->gather(own.error);
  if (const auto first = std::ranges::find_if_not(errors, &std::string::empty); first != errors.end()) {
    return {exit_error, leads() ? *first : ""};
  }
  double status = own.status;
  all->maximum({&status, 1});
  return {static_cast<int>(status)};
}

}  // namespace svrsqp::cli
