#pragma once

#include <span>
#include <string>
#include <string_view>
#include <svrsqp/export.hpp>
#include <vector>

namespace svrsqp {

/// Processes that work on one problem, numbered by rank from 0. <svrsqp/mpi.hpp> makes one from MPI.
///
/// Every rank makes the same calls in the same order, and gets the same bits back.
class SVRSQP_API Communicator {
 public:
  virtual ~Communicator() = default;

  virtual int rank() const = 0;
  virtual int size() const = 0;

  /// These replace each entry by its sum, or its maximum, over the ranks.
  virtual void sum(std::span<double> values) = 0;
  virtual void maximum(std::span<double> values) = 0;

  /// Every rank's bytes, by rank.
  virtual std::vector<std::string> gather(std::string_view bytes) = 0;
};

}  // namespace svrsqp
