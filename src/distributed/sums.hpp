#pragma once

#include <svrsqp/types.hpp>

#include "distributed/ranks.hpp"

namespace svrsqp::distributed {

/// Clears the first `count` entries of `sums`, lets the work add this rank's part to them, and adds them up
/// over the ranks. If the work throws on any rank, this throws on all; one more entry carries that news.
template <class Work>
void add_up(const Ranks& ranks, Vector& sums, Index count, const Work& work) {
  sums.setZero(count + 1);
  if (ranks.is_alone()) return work();
  const std::exception_ptr failure = Ranks::attempt(work);
  sums[count] = failure ? 1 : 0;
  ranks.add_up({sums.data(), static_cast<std::size_t>(sums.size())});
  if (sums[count] > 0) ranks.share_failure(failure);
}

/// The same for the upper triangle of an n × n matrix, which is all that is sent.
template <class Work>
void add_up_triangle(const Ranks& ranks, Matrix& matrix, Index n, const Work& work) {
  matrix.setZero(n, n);
  if (ranks.is_alone()) return work();
  Vector packed;
  add_up(ranks, packed, n * (n + 1) / 2, [&] {
    work();
    for (Index i = 0, k = 0; i < n; k += n - i++) packed.segment(k, n - i) = matrix.row(i).tail(n - i);
  });
  for (Index i = 0, k = 0; i < n; k += n - i++) matrix.row(i).tail(n - i) = packed.segment(k, n - i);
}

}  // namespace svrsqp::distributed
