#pragma once

#include <memory>
#include <string>
#include <svrsqp/communicator.hpp>

namespace svrsqp::cli {

/// How this process ends. Its error is empty if it has none.
struct Outcome {
  int status = 0;
  std::string error{};
};

/// The processes that `mpirun` started together. Without `uses_mpi` it is this one alone, and MPI is never
/// started. cluster_mpi.cpp and cluster_none.cpp are its two forms.
class Cluster {
 public:
  explicit Cluster(bool uses_mpi);
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;
  ~Cluster();

  /// Null for a process that is alone.
  const std::shared_ptr<Communicator>& ranks() const { return ranks_; }

  /// Rank 0 alone prints and writes.
  bool leads() const { return ranks_ == nullptr || ranks_->rank() == 0; }

  /// Returns the outcome that this process should report: the status of all, and for rank 0 the first rank's
  /// error. If this rank has failed and the others do not follow, since they wait for it, it prints its error
  /// and ends them all.
  Outcome conclude(Outcome own);

 private:
  struct Channel;

  std::shared_ptr<Communicator> ranks_;
  std::shared_ptr<Channel> endings_;
};

}  // namespace svrsqp::cli
