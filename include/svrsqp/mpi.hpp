#pragma once

// This header is all that knows MPI, so the library works with whichever MPI its client links.
#include <mpi.h>

#include <algorithm>
#include <climits>
#include <cstdint>
#include <memory>
#include <stdexcept>
#include <svrsqp/distribute.hpp>

namespace svrsqp {

/// The ranks of an MPI communicator, which must stay valid while this is in use. It is called from the thread
/// that calls the library, so MPI_THREAD_FUNNELED suffices if that is the main one.
inline std::shared_ptr<Communicator> make_communicator(MPI_Comm ranks) {
  class Mpi final : public Communicator {
   public:
    explicit Mpi(MPI_Comm comm) : comm_(comm) {
      check(MPI_Comm_rank(comm, &rank_));
      check(MPI_Comm_size(comm, &size_));
    }

    int rank() const override { return rank_; }
    int size() const override { return size_; }
    void sum(std::span<double> values) override { reduce(values, MPI_SUM); }
    void maximum(std::span<double> values) override { reduce(values, MPI_MAX); }

    std::vector<std::string> gather(std::string_view bytes) override {
      const auto own = static_cast<std::int64_t>(bytes.size());
      std::vector<std::int64_t> sizes(size_);
      check(MPI_Allgather(&own, 1, MPI_INT64_T, sizes.data(), 1, MPI_INT64_T, comm_));
      std::vector<int> counts(size_);
      std::vector<int> starts(size_ + 1);
      for (int r = 0; r < size_; ++r) {
        if (sizes[r] > INT_MAX - starts[r]) throw std::length_error("the ranks have over 2 GB to exchange");
        counts[r] = static_cast<int>(sizes[r]);
        starts[r + 1] = starts[r] + counts[r];
      }
      std::string joined(starts.back(), '\0');
      check(MPI_Allgatherv(bytes.data(), counts[rank_], MPI_CHAR, joined.data(), counts.data(), starts.data(),
                           MPI_CHAR, comm_));
      std::vector<std::string> all(size_);
      for (int r = 0; r < size_; ++r) all[r] = joined.substr(starts[r], counts[r]);
      return all;
    }

   private:
    static void check(int code) {
      if (code != MPI_SUCCESS) throw std::runtime_error("MPI failed with code " + std::to_string(code));
    }

    void reduce(std::span<double> values, MPI_Op operation) const {
      while (!values.empty()) {
        const std::size_t count = std::min<std::size_t>(values.size(), INT_MAX / sizeof(double));
        check(MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(count), MPI_DOUBLE, operation,
                            comm_));
        values = values.subspan(count);
      }
    }

    MPI_Comm comm_;
    int rank_ = 0;
    int size_ = 1;
  };
  return std::make_shared<Mpi>(ranks);
}

}  // namespace svrsqp
