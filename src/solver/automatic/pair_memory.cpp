#include "solver/automatic/pair_memory.hpp"

#include <algorithm>

#include "kernels/huge_pages.hpp"
#include "solver/dense_products.hpp"

namespace svrsqp::solver {

PairMemory::PairMemory(Index dimension, Index pairs)
    : capacity_(pairs), pairs_(2 * pairs, dimension), products_(2 * pairs, pairs) {
  kernels::prefer_huge_pages(pairs_);
}

// The two-loop recursion, run on inner products, so that it reads the pairs twice in all.
void PairMemory::descend(const Vector& gradient, double inverse_size, int threads, Vector& step) const {
  Vector overlaps(2 * stored_);
  Vector factors(2 * stored_);
  Vector alpha(stored_);
  multiply(pairs_, 2 * stored_, gradient.data(), overlaps.data(), threads);
  for (Index age = 0; age < stored_; ++age) {  // α_k = s_kᵀ(g − Σ_newer α y) / s_kᵀy_k
    const Index k = slot(age);
    double product = overlaps[2 * k];
    for (Index newer = 0; newer < age; ++newer) product -= alpha[slot(newer)] * products_(2 * k, slot(newer));
    alpha[k] = product / products_(2 * k, k);
    factors[2 * k + 1] = inverse_size * alpha[k];
  }
  for (Index age = stored_ - 1; age >= 0; --age) {  // β_k = y_kᵀ(γ(g − Σ α y) + Σ_older (α − β) s) / s_kᵀy_k
    const Index k = slot(age);
    double product = inverse_size * overlaps[2 * k + 1];
    for (Index other = 0; other < stored_; ++other)
      product -= factors[2 * other + 1] * products_(2 * other + 1, k);
    for (Index older = age + 1; older < stored_; ++older) {
      product -= factors[2 * slot(older)] * products_(2 * slot(older), k);
    }
    factors[2 * k] = product / products_(2 * k, k) - alpha[k];
  }
  step = -inverse_size * gradient;
  add_transposed(pairs_, 2 * stored_, factors.data(), step.data(), threads);
}

void PairMemory::remember(const Vector& s, const Vector& y, int threads) {
  if (capacity_ == 0) return;
  newest_ = (newest_ + 1) % capacity_;
  stored_ = std::min(stored_ + 1, capacity_);
  pairs_.row(2 * newest_) = s.transpose();
  pairs_.row(2 * newest_ + 1) = y.transpose();
  Vector overlaps(2 * stored_);
  multiply(pairs_, 2 * stored_, y.data(), overlaps.data(), threads);
  products_.col(newest_).head(2 * stored_) = overlaps;
  for (Index k = 0; k < stored_; ++k) products_(2 * newest_ + 1, k) = overlaps[2 * k + 1];
}

void PairMemory::clear() {
  stored_ = 0;
  newest_ = -1;
}

}  // namespace svrsqp::solver
