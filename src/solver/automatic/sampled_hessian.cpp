#include "solver/automatic/sampled_hessian.hpp"

#include <algorithm>

#include "solver/automatic/constraint_curvature.hpp"

namespace svrsqp::solver {
namespace {

// For each variable, 1 − corr² with its most alike other, where that is small but not zero. Such a pair, like
// a column far from 0 and the intercept, has its whole signal in that sliver, and damping must be as small.
Vector separate_shares(const Matrix& hessian) {
  const Index n = hessian.rows();
  const Vector inverse = (hessian.diagonal().array() > 0).select(hessian.diagonal().cwiseInverse(), 0.0);
  Vector shares = Vector::Ones(n);
  for (Index j = 0; j + 1 < n; ++j) {
    const Index rest = n - j - 1;
    const auto likeness = hessian.row(j).tail(rest).transpose().array().square() * inverse.tail(rest).array();
    if (likeness.maxCoeff() * inverse[j] < 0.99) continue;
    for (Index k = j + 1; k < n; ++k) {
      const double share = 1 - hessian(j, k) * inverse[j] * hessian(j, k) * inverse[k];
      if (share > 0.01 || share < 1e-13) continue;
      shares[j] = std::min(shares[j], share);
      shares[k] = std::min(shares[k], share);
    }
  }
  return shares;
}

}  // namespace

SampledHessian::SampledHessian(Objective& objective, const ObjectiveTraits& traits, const Survey& survey,
                               Index constraints, std::uint64_t seed)
    : objective_(objective),
      survey_(survey),
      terms_(static_cast<double>(objective.terms())),
      sampler_(objective.terms(), make_random(seed, Stream::curvature)),
      system_(objective.dimension(), constraints),
      sample_size_(std::max({20 * static_cast<double>(objective.dimension()), 200.0,
                             0.1 * terms_ * traits.gradient_cost / traits.curvature_cost})),
      no_normal_(Vector::Zero(std::min(constraints, objective.dimension()))) {}

bool SampledHessian::is_current() const {
  if (stale_ || survey_.diagonal.size() == 0) return false;
  return ((survey_.diagonal - sampled_diagonal_).array().abs() <= 0.2 * sampled_diagonal_.array().abs())
      .all();
}

void SampledHessian::sample(const Vector& x) {
  if (is_exact()) {
    sampler_.take_all();
  } else {
    sampler_.draw(survey_.scores, sample_size_, 1);
  }
  hessian_.setZero(x.size(), x.size());
  objective_.add_curvature(x, sampler_.batch(0), hessian_);
  require_size(hessian_, x.size(), x.size(), "the objective's curvature");
  sampled_diagonal_ = survey_.diagonal;
}

Vector SampledHessian::damping(const Frame& frame) const {
  Vector shift = Vector::Zero(hessian_.rows());
  if (!is_exact()) {
    const Vector seen = hessian_.diagonal().cwiseAbs();
    const Vector& known = survey_.diagonal.size() > 0 ? survey_.diagonal : seen;
    const double fade = first_decrement_ > 0 ? std::min(1.0, std::pow(decrement_ / first_decrement_, 2)) : 1;
    shift = 0.003 * fade * known.cwiseAbs().cwiseProduct(separate_shares(hessian_));
    shift += (seen.array() < 0.5 * known.array()).select(known - seen, 0.0);
  }
  return shift.array() * frame.units.unit.array().square() + uniform_damping_;
}

double SampledHessian::decrement(const Frame& frame) {
  return std::sqrt(std::max(0.0, solve(frame, frame.reduced_gradient, no_normal_, work_)));
}

bool SampledHessian::prepare(const Frame& frame) {
  if (reach_ == 0) reach_ = 1e6 * std::max(1.0, frame.length);
  previous_x_ = frame.point.x;
  if (is_current() && frame.constraints.is_linear()) return true;
  sample(frame.point.x);
  uniform_damping_ = frame.reduced_gradient.norm() / reach_;
  const Vector shift = damping(frame);
  add_constraint_curvature(frame, hessian_);
  if (!system_.factorize(hessian_, frame.units.unit, shift, frame.geometry.rows())) return false;
  stale_ = false;
  decrement_ = decrement(frame);
  if (first_decrement_ == 0) first_decrement_ = decrement_;
  return true;
}

double SampledHessian::solve(const Frame& frame, const Vector& gradient, const Vector& normal, Vector& step) {
  return system_.solve(frame.geometry.rows(), gradient, normal, step);
}

void SampledHessian::learn(const Frame& frame, const StepReport& report) {
  const Vector step = (frame.point.x - previous_x_).cwiseQuotient(frame.units.unit);
  reach_ = report.shortened ? 4 * step.norm() : std::min(10 * reach_, 1e30);
  const double before = decrement_;
  decrement_ = frame.constraints.is_linear() ? decrement(frame) : before;
  const double contraction = decrement_ / before;
  const bool was_exact = is_exact();
  const bool drifted = !is_current();
  if (report.shortened || (!drifted && contraction > 0.4 && frame.constraints.is_linear()))
    sample_size_ = std::min(terms_, 3 * sample_size_);
  stale_ = report.shortened || contraction > (was_exact ? 0.02 : 0.25);
}

bool SampledHessian::fall_back() {
  stale_ = true;
  if (is_exact()) return false;
  sample_size_ = terms_;
  return true;
}

}  // namespace svrsqp::solver
