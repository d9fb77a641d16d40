#include <algorithm>

#include "kernels/losses.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/logistic.cpp"
#include <hwy/foreach_target.h>  // Before highway.h
#include <hwy/highway.h>
// After highway.h
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace svrsqp::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<double, 8>;
using Vec = hn::Vec<Tag>;
constexpr Size lanes = hn::MaxLanes(Tag());

// With the margin z = yη and e = exp(−|z|) ≤ 1, the loss is max(−z, 0) + log(1 + e), and nothing overflows.
// The logarithms are summed as one: `excess` is Π(1 + e) − 1, which keeps its digits when every e is tiny.
struct Sums {
  Vec hinge;
  Vec excess;
};

HWY_INLINE void logistic_vector(const double* eta, const double* targets, double* slopes, double* curvatures,
                                double* losses, Sums& sums) {
  const Tag d;
  const Vec one = hn::Set(d, 1.0);
  const Vec half = hn::Set(d, 0.5);
  const Vec limit = hn::Set(d, 300.0);  // Exp is wrong far out of range, and subnormal products are slow
  const Vec y = hn::LoadU(d, targets);
  const Vec z = hn::Mul(y, hn::LoadU(d, eta));
  const Vec size = hn::Abs(z);
  const auto in_range = hn::Lt(size, limit);
  const Vec e = hn::IfThenElseZero(in_range, hn::Exp(d, hn::Neg(hn::IfThenElseZero(in_range, size))));
  const Vec hinge = hn::Sub(hn::Mul(half, size), hn::Mul(half, z));
  const Vec poison = hn::Sub(z, z);  // NaN unless z is finite
  const Vec share = hn::Div(one, hn::Add(one, e));
  const Vec small_share = hn::Mul(e, share);
  const Vec wrong = hn::IfThenElse(hn::Lt(z, hn::Zero(d)), share, small_share);  // σ(−z)
  hn::StoreU(hn::NegMulAdd(y, wrong, poison), d, slopes);
  hn::StoreU(hn::Mul(small_share, share), d, curvatures);
  if (losses != nullptr) hn::StoreU(hn::Add(hn::Add(hinge, poison), hn::Log1p(d, e)), d, losses);
  sums.hinge = hn::Add(sums.hinge, hn::Add(hinge, poison));
  sums.excess = hn::MulAdd(sums.excess, e, hn::Add(sums.excess, e));
}

double logistic_block(const LossBlock& block) {
  const auto [count, eta, targets, slopes, curvatures, losses] = block;
  const Tag d;
  Sums sums{hn::Zero(d), hn::Zero(d)};
  Size k = 0;
  for (; k + lanes <= count; k += lanes) {
    logistic_vector(eta + k, targets + k, slopes + k, curvatures + k,
                    losses == nullptr ? nullptr : losses + k, sums);
  }
  if (const Size rest = count - k; rest > 0) {
    double last[5][lanes];
    for (Size r = 0; r < lanes; ++r) {  // The padding has a margin so large that its loss is 0
      last[0][r] = r < rest ? eta[k + r] : 1e3;
      last[1][r] = r < rest ? targets[k + r] : 1;
    }
    logistic_vector(last[0], last[1], last[2], last[3], losses == nullptr ? nullptr : last[4], sums);
    std::copy_n(last[2], rest, slopes + k);
    std::copy_n(last[3], rest, curvatures + k);
    if (losses != nullptr) std::copy_n(last[4], rest, losses + k);
  }
  return hn::GetLane(hn::SumOfLanes(d, hn::Add(sums.hinge, hn::Log1p(d, sums.excess))));
}

}  // namespace svrsqp::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace svrsqp::kernels {

HWY_EXPORT(logistic_block);

double logistic_loss(const LossBlock& block, double /*unused*/) {
  return HWY_DYNAMIC_DISPATCH(logistic_block)(block);
}

}  // namespace svrsqp::kernels
#endif
