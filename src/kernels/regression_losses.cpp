#include <algorithm>
#include <limits>

#include "kernels/losses.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/regression_losses.cpp"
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

HWY_INLINE Vec all(double value) { return hn::Set(Tag(), value); }

// Out of its range Highway's Exp returns finite nonsense, and an overshoot would look like descent.
HWY_INLINE Vec guarded_exp(Vec x) {
  const auto in_range = hn::Lt(hn::Abs(x), all(700));
  const Vec beyond = hn::IfThenElseZero(hn::Gt(x, all(0)), all(std::numeric_limits<double>::infinity()));
  return hn::IfThenElse(in_range, hn::Exp(Tag(), hn::IfThenElseZero(in_range, x)), beyond);
}

struct Terms {
  Vec loss;
  Vec slope;
  Vec curvature;
};

using Formula = Terms (*)(Vec eta, Vec y, double parameter);

HWY_INLINE Terms squared(Vec eta, Vec y, double /*unused*/) {
  const Vec excess = hn::Sub(eta, y);
  return {hn::Mul(hn::Mul(all(0.5), excess), excess), excess, all(1)};
}

// With s the excess clipped to ±δ, both pieces are s (excess − s/2).
HWY_INLINE Terms huber(Vec eta, Vec y, double threshold) {
  const Vec excess = hn::Sub(eta, y);
  const auto inside = hn::Le(hn::Abs(excess), all(threshold));
  const Vec slope = hn::IfThenElse(inside, excess, hn::CopySignToAbs(all(threshold), excess));
  return {hn::Mul(slope, hn::NegMulAdd(all(0.5), slope, excess)), slope, hn::IfThenElseZero(inside, all(1))};
}

HWY_INLINE Terms poisson(Vec eta, Vec y, double /*unused*/) {
  const Vec mean = guarded_exp(eta);
  return {hn::NegMulAdd(y, eta, mean), hn::Sub(mean, y), mean};
}

HWY_INLINE Terms gamma(Vec eta, Vec y, double /*unused*/) {
  const Vec ratio = hn::Mul(y, guarded_exp(hn::Neg(eta)));
  return {hn::Add(ratio, eta), hn::Sub(all(1), ratio), ratio};
}

HWY_INLINE Terms tweedie(Vec eta, Vec y, double power) {
  const Vec rising = guarded_exp(hn::Mul(all(2 - power), eta));
  const Vec falling =
      hn::IfThenZeroElse(hn::Eq(y, all(0)), hn::Mul(y, guarded_exp(hn::Mul(all(1 - power), eta))));
  return {hn::MulAdd(rising, all(1 / (2 - power)), hn::Mul(falling, all(1 / (power - 1)))),
          hn::Sub(rising, falling), hn::MulAdd(rising, all(2 - power), hn::Mul(falling, all(power - 1)))};
}

// One vector of rows, from position k. Returns their losses.
template <Formula formula>
HWY_INLINE Vec apply_at(const LossBlock& block, Size k, double parameter) {
  const Tag d;
  const Vec eta = hn::LoadU(d, block.eta + k);
  const Terms terms = formula(eta, hn::LoadU(d, block.targets + k), parameter);
  const Vec poison = hn::Sub(eta, eta);  // NaN unless η is finite
  const Vec loss = hn::Add(terms.loss, poison);
  hn::StoreU(hn::Add(terms.slope, poison), d, block.slopes + k);
  hn::StoreU(terms.curvature, d, block.curvatures + k);
  if (block.losses != nullptr) hn::StoreU(loss, d, block.losses + k);
  return loss;
}

// The block is a copy, so that no store can change its pointers.
template <Formula formula>
HWY_INLINE double apply(const LossBlock block, double parameter) {
  Vec sums = all(0);
  Size k = 0;
  for (; k + lanes <= block.count; k += lanes) sums = hn::Add(sums, apply_at<formula>(block, k, parameter));
  if (const Size rest = block.count - k; rest > 0) {
    double last[5][lanes] = {};
    std::copy_n(block.eta + k, rest, last[0]);
    std::copy_n(block.targets + k, rest, last[1]);
    const Vec losses = apply_at<formula>({lanes, last[0], last[1], last[2], last[3], last[4]}, 0, parameter);
    sums = hn::Add(sums, hn::IfThenElseZero(hn::FirstN(Tag(), rest), losses));
    std::copy_n(last[2], rest, block.slopes + k);
    std::copy_n(last[3], rest, block.curvatures + k);
    if (block.losses != nullptr) std::copy_n(last[4], rest, block.losses + k);
  }
  return hn::GetLane(hn::SumOfLanes(Tag(), sums));
}

double squared_block(const LossBlock& block) { return apply<squared>(block, 0); }
double huber_block(const LossBlock& block, double threshold) { return apply<huber>(block, threshold); }
double poisson_block(const LossBlock& block) { return apply<poisson>(block, 0); }
double gamma_block(const LossBlock& block) { return apply<gamma>(block, 0); }
double tweedie_block(const LossBlock& block, double power) { return apply<tweedie>(block, power); }

// Weighs whole vectors from position k on, and returns the sum of their losses.
template <class D>
HWY_INLINE double weigh_from(D d, Size& k, const LossBlock block, const double* weights) {
  constexpr Size step = hn::MaxLanes(D());
  auto sums = hn::Zero(d);
  for (; k + step <= block.count; k += step) {
    const auto weight = hn::LoadU(d, weights + k);
    const auto is_absent = hn::Eq(weight, hn::Zero(d));
    for (double* values : {block.slopes + k, block.curvatures + k, block.losses + k}) {
      hn::StoreU(hn::IfThenZeroElse(is_absent, hn::Mul(weight, hn::LoadU(d, values))), d, values);
    }
    sums = hn::Add(sums, hn::LoadU(d, block.losses + k));
  }
  return hn::GetLane(hn::SumOfLanes(d, sums));
}

double weigh_block(const LossBlock& block, const double* weights) {
  Size k = 0;
  const double whole_vectors = weigh_from(Tag(), k, block, weights);
  return whole_vectors + weigh_from(hn::CappedTag<double, 1>(), k, block, weights);
}

}  // namespace svrsqp::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace svrsqp::kernels {

HWY_EXPORT(squared_block);
HWY_EXPORT(huber_block);
HWY_EXPORT(poisson_block);
HWY_EXPORT(gamma_block);
HWY_EXPORT(tweedie_block);
HWY_EXPORT(weigh_block);

double squared_loss(const LossBlock& block, double /*unused*/) {
  return HWY_DYNAMIC_DISPATCH(squared_block)(block);
}

double huber_loss(const LossBlock& block, double threshold) {
  return HWY_DYNAMIC_DISPATCH(huber_block)(block, threshold);
}

double poisson_loss(const LossBlock& block, double /*unused*/) {
  return HWY_DYNAMIC_DISPATCH(poisson_block)(block);
}

double gamma_loss(const LossBlock& block, double /*unused*/) {
  return HWY_DYNAMIC_DISPATCH(gamma_block)(block);
}

double tweedie_loss(const LossBlock& block, double power) {
  return HWY_DYNAMIC_DISPATCH(tweedie_block)(block, power);
}

double weigh_losses(const LossBlock& block, const double* weights) {
  return HWY_DYNAMIC_DISPATCH(weigh_block)(block, weights);
}

}  // namespace svrsqp::kernels
#endif
