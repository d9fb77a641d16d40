#include "solver/automatic/sampled_hessian.hpp"

#include <algorithm>

#include "solver/automatic/constraint_curvature.hpp"
#include "solver/automatic/dense_kkt.hpp"
#include "solver/automatic/hessian_root.hpp"
#include "solver/divided/divided_objective.hpp"

namespace svrsqp::solver {
namespace {

constexpr double first_reach = 100;         // In scaled variables, where 1 moves a term by at most 1
constexpr double sample_damping = 0.003;    // Of the diagonal, at the start
constexpr double exact_contraction = 0.02;  // An H of all terms is kept while each step gains this much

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
                               const Frame& frame, const Options& options)
    : objective_(objective),
      model_(LinearModel::from(objective)),
      survey_(survey),
      size_(objective, traits, options.tol),
      sampler_(objective, options.seed, Stream::curvature),
      system_(make_dense_system(frame)),
      objective_unit_(frame.units.objective) {}

bool SampledHessian::has_drifted() const {
  const Vector& now = survey_.diagonal;
  if (now.size() == 0 || now.size() != sampled_diagonal_.size()) return true;
  return !((now - sampled_diagonal_).array().abs() <= 0.2 * sampled_diagonal_.array().abs()).all();
}

// It also makes the constraints that are sums read the same terms.
void SampledHessian::sample(const Frame& frame) {
  const Vector& x = frame.point.x;
  hessian_.setZero(x.size(), x.size());
  root_.resize(0, 0);
  if (DividedObjective* divided = DividedObjective::from(objective_); divided != nullptr && size_.is_all()) {
    if (root_control_.is_wanted()) {
      root_ = model_->curvature_root(x, nullptr, root_control_.damping(frame));
    } else {
      divided->add_full_curvature(x, hessian_);
    }
    frame.constraints.sums().read_all();
  } else {
    size_.is_all() ? sampler_.take_all() : sampler_.draw(survey_.scores, size_.rows(), 1, frame.threads);
    const Batch batch = sampler_.batch(0);
    if (root_control_.is_wanted()) {
      root_ = model_->curvature_root(x, &batch, root_control_.damping(frame));
    } else {
      objective_.add_curvature(x, batch, hessian_);
    }
    frame.constraints.sums().read(batch);
  }
  require_size(hessian_, x.size(), x.size(), "the objective's curvature");
  diagonal_ =
      root_.size() > 0 ? Vector(root_.colwise().squaredNorm().transpose()) : hessian_.diagonal().cwiseAbs();
  sampled_diagonal_ = survey_.diagonal;
  if (shares_.size() == 0) shares_ = separate_shares(hessian_);
}

// The Hessian's diagonal over all terms, if a survey has it, in scaled variables.
Vector SampledHessian::known_curvature(const Frame& frame) const {
  return (survey_.diagonal.size() > 0 ? survey_.diagonal : diagonal_)
      .cwiseAbs()
      .cwiseProduct(frame.units.unit.cwiseAbs2());
}

// What is missing from that diagonal for each variable that the sample has hardly seen.
Vector SampledHessian::unseen_curvature(const Frame& frame) const {
  if (size_.is_all()) return Vector::Zero(diagonal_.size());
  const Eigen::ArrayXd seen = diagonal_.cwiseProduct(frame.units.unit.cwiseAbs2());
  const Eigen::ArrayXd known = known_curvature(frame);
  return (seen < 0.5 * known).select(known - seen, 0.0);
}

// Adding ‖r‖ / reach bounds the step where curvature has vanished, and fades as fast as the error does. A
// sample may also miss rows that alone carry a direction, so it gets a share of the true diagonal, and the
// whole of it for a variable that it has hardly seen.
Vector SampledHessian::damping(const Frame& frame, double reach) const {
  Vector shift = frame.reduced_gradient.norm() / reach * shares_;
  if (size_.is_all()) return shift;
  const double fade = first_decrement_ > 0 ? std::min(1.0, std::pow(decrement_ / first_decrement_, 2.0)) : 1;
  return shift + sample_damping * fade * known_curvature(frame).cwiseProduct(shares_) +
         unseen_curvature(frame);
}

double SampledHessian::decrement(const Frame& frame) {
  return std::sqrt(std::max(0.0, system_->squared_decrement(frame)));
}

bool SampledHessian::prepare(const Frame& frame, double normal_length) {
  if (reach_ == 0) reach_ = first_reach * std::max(1.0, frame.length);
  previous_x_ = frame.point.x;
  // Damping would bend a long normal step away from the path of minima.
  const double reach = is_near_minimum() ? std::max(reach_, 1000 * normal_length) : reach_;
  if (!stale_ && reach == reach_ && frame.constraints.is_linear()) return true;
  const double before = decrement_;
  if (is_reusable_) {  // The Jacobian has moved, so only the factors are renewed, if the last step earned
                       // that
    if (!factorize(frame, damping(frame, reach), before)) return false;
    if (contraction_ <= exact_contraction) return true;
  }
  sample(frame);
  const Vector shift = damping(frame, reach);
  add_constraint_curvature(frame, hessian_);
  frame.constraints.sums().read_own_batch();
  return factorize(frame, shift, before);
}

bool SampledHessian::resample(const Frame& frame, double normal_length) {
  stale_ = true;
  is_reusable_ = false;
  return prepare(frame, normal_length);
}

bool SampledHessian::renew_factors(const Frame& frame, const Vector& shift) {
  shift_ = shift;
  if (root_.size() == 0) return system_->factorize(frame, hessian_, frame.units.unit, shift);
  HessianRoot root(root_, hessian_.selfadjointView<Eigen::Upper>(), frame.units.unit, shift,
                   root_control_.flat_radius());
  is_collinear_ = root.is_collinear;
  return system_->factorize_root(frame, std::move(root.factor));
}

bool SampledHessian::has_lost_curvature(const Frame& frame, const Plan& plan) const {
  return std::abs(plan.curvature) <
         root_control_.least_share() * plan.step.cwiseProduct(frame.units.unit).cwiseAbs2().dot(diagonal_);
}

void SampledHessian::solve(const Frame& frame, Plan& plan) {
  system_->solve(frame, plan);
  if (model_ == nullptr) return;
  if (root_.size() == 0) {
    if (!root_control_.should_switch(has_lost_curvature(frame, plan))) return;
    if (!resample(frame, plan.normal.coordinates.norm())) return;
    system_->solve(frame, plan);
  }
  root_control_.review(is_collinear_, has_lost_curvature(frame, plan));
}

// The minimum of a quadratic model has dᵀHd ≥ ‖r‖² / trace H. A step with far less is one that the active-set
// method did not find.
bool SampledHessian::has_missed_gradient(const Frame& frame, const Plan& plan) const {
  constexpr double far = 1e3;
  const Vector& unit = frame.units.unit;
  const double slope = frame.reduced_gradient.norm();
  if (plan.blocked || slope <= far * epsilon * frame.point.gradient.cwiseProduct(unit).norm()) return false;
  const double trace = (diagonal_ + hessian_.diagonal().cwiseAbs()).dot(unit.cwiseAbs2()) + shift_.sum();
  return far * std::abs(plan.curvature) * trace < slope * slope && plan.untaken.size() == 0;
}

bool SampledHessian::solve_undamped(const Frame& frame, double noise, Plan& plan) {
  if (hessian_.size() == 0 && !prepare(frame, 0)) return false;
  // Where η is so much smaller than its terms, its rounding hides the little that a Gram matrix sees of them.
  constexpr double heavy_rounding = 1e-6;
  if (model_ != nullptr && root_.size() == 0 &&
      frame.predictor_noise > heavy_rounding * frame.model->predictor) {
    root_control_.insist();
    if (!resample(frame, 0)) return false;
  }
  Vector seen = diagonal_.cwiseProduct(frame.units.unit.cwiseAbs2());
  // No row has curvature, as between the two middle values of a median. One row's stands in.
  if (model_ != nullptr && seen.isZero(0))
    seen.setConstant(frame.units.objective / frame.model->curved_share /
                     frame.rounding_per_curvature(objective_.terms()));
  const Vector shift = noise * DenseKkt::without_zeros(seen) + unseen_curvature(frame);
  const bool are_at_hand = frame.constraints.is_linear() && root_.size() == 0 && shift == shift_;
  if (!are_at_hand && !renew_factors(frame, shift)) return false;
  system_->solve(frame, plan);
  return !frame.is_polyhedral() || !has_missed_gradient(frame, plan);
}

// `before` is the decrement at the last iterate.
bool SampledHessian::factorize(const Frame& frame, const Vector& shift, double before) {
  is_reusable_ = false;
  if (!renew_factors(frame, shift)) return false;
  decrement_ = decrement(frame);
  if (first_decrement_ == 0) first_decrement_ = decrement_;
  if (!frame.constraints.is_linear() && before > 0) contraction_ = decrement_ / before;
  return true;
}

void SampledHessian::adapt_reach(const Frame& frame, const StepReport& report) {
  const double length = frame.units.length((frame.point.x - previous_x_).cwiseProduct(shares_.cwiseSqrt()));
  if (report.normal_length > long_normal_step && report.normal_length > 0.01 * length) {
    reach_ =
        std::min(reach_, long_normal_step / 2);  // Such a step says nothing of how far the new H will hold
  } else {
    // Where rows lack curvature, a short step may only have met the next one that has some.
    const double least = frame.model != nullptr && frame.model->curved_share < 1 ? reach_ / 10 : 0;
    reach_ = report.shortened ? std::max(4 * length, least) : std::max(2 * reach_, 3 * length);
  }
  reach_ = std::clamp(reach_, 1e-100, 1e100);
}

void SampledHessian::learn(const Frame& frame, const StepReport& report) {
  adapt_reach(frame, report);
  root_control_.note_step_size(report.step_size);
  if (root_.size() > 0) {
    // The gradient's rounding over the least damping, as NewtonStepTest reckons it.
    const double rounding =
        10 * epsilon / DenseKkt::rounding_share * frame.rounding_per_curvature(objective_.terms());
    root_control_.learn(report, frame.units.length(frame.point.x - previous_x_), rounding);
  }
  // The factors belong to the old Jacobian, so under curved constraints the decrement waits for `prepare`.
  if (frame.constraints.is_linear()) {
    const double before = std::exchange(decrement_, decrement(frame));
    contraction_ = decrement_ / before;
  } else if (report.normal_length > long_normal_step) {
    decrement_ = first_decrement_;
  }
  const bool drifted = has_drifted();
  settled_ = !drifted;
  const double good_contraction = size_.is_all() ? exact_contraction : 0.25;
  const bool grew = size_.adapt(frame, {report.shortened, drifted, contraction_});
  stale_ = grew || drifted || report.shortened || !(contraction_ <= good_contraction);
  is_reusable_ =
      size_.is_all() && !grew && !drifted && !report.shortened && size_.is_kept_though_curved(frame);
}

bool SampledHessian::fall_back() {
  const bool was_exact = size_.is_all() && stale_;
  const bool turns_to_rows = model_ != nullptr && root_control_.insist();
  size_.take_all();
  stale_ = true;
  is_reusable_ = false;
  return !was_exact || turns_to_rows;
}

// A term is off by a good part of its own curvature's width when the squared decrement is about 1/N.
bool SampledHessian::is_near_minimum() const {
  return first_decrement_ > 0 &&
         decrement_ * decrement_ * static_cast<double>(objective_.terms()) <= 1e-3 * objective_unit_;
}

}  // namespace svrsqp::solver
