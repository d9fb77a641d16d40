#include "solver/automatic/violation_descent.hpp"

#include "solver/automatic/descent.hpp"
#include "solver/automatic/limited_memory.hpp"
#include "solver/dense_products.hpp"

namespace svrsqp::solver {
namespace {

// ½ ‖weights ∘ c(x)‖², as an objective.
class SquaredViolation final : public Evaluator {
 public:
  SquaredViolation(ConstraintStack& constraints, Vector weights, const Monitor& monitor)
      : constraints_(constraints), weights_(std::move(weights)), monitor_(monitor), work_(weights_.size()) {}

  std::optional<Ending> evaluate(Point& point) override {
    constraints_.evaluate(point.x, work_);
    constraints_.update_jacobian(point.x);
    work_ = constraints_.excess(work_).cwiseProduct(weights_);
    point.objective = constraints_.jacobian_is_finite() ? work_.squaredNorm() / 2 : undefined;
    work_.array() *= weights_.array();
    point.gradient.setZero();
    add_transposed(constraints_.jacobian(), work_.size(), work_.data(), point.gradient.data());
    return monitor_.reason_to_stop(0);
  }

 private:
  ConstraintStack& constraints_;
  Vector weights_;
  const Monitor& monitor_;
  Vector work_;
};

}  // namespace

void descend_on_violation(const Frame& frame, const Monitor& monitor, Vector& x, Vector& residuals) {
  constexpr Index pairs = 8;
  constexpr int most_steps = 100;
  constexpr double far_enough = 1e-12;  // From ½; Gauss–Newton finishes faster
  SquaredViolation objective(frame.constraints, frame.units.weights / frame.units.violation(residuals),
                             monitor);
  Point start(x, 0);
  if (objective.evaluate(start) || !std::isfinite(start.objective) || !all_finite(start.gradient)) return;

  ConstraintStack none({}, x.size());
  const Separable bounds = frame.separable.without_l1();
  Frame unconstrained(none, bounds, std::move(start), Vector::Ones(x.size()), frame.threads);
  unconstrained.settle();
  const auto model = make_limited_memory(unconstrained, pairs);
  const FeasibilityTest always(none, bounds, unconstrained.point, unconstrained.units.unit, 0);
  Restoration idle(unconstrained, always);
  Descent descent(unconstrained, *model, idle);
  for (int step = 0; step < most_steps && unconstrained.point.objective > far_enough; ++step) {
    descent.make_plan();
    const SearchResult result = descent.advance(nullptr, objective);
    if (!result.found || -result.merit_change <= descent.merit().noise(unconstrained)) break;
  }
  x = unconstrained.point.x;
  frame.constraints.evaluate(x, residuals);
}

}  // namespace svrsqp::solver
