#include <svrsqp/check_derivatives.hpp>

#include "solver/published.hpp"

namespace svrsqp::testing {
namespace {

enum class Flaw {
  none,
  gradient,
  ignores_weights,
  first_weight_only,
  snapshot_gradient,
  snapshot_value,
  difference
};

/// f_i = (i + 1) Σ_j exp(x_j), with one mistake.
class FlawedObjective final : public Objective {
 public:
  explicit FlawedObjective(Flaw flaw) : flaw_(flaw) {}

  Index dimension() const override { return 3; }
  Index terms() const override { return 4; }

  double evaluate(const Vector& x, const Batch& batch, Vector& gradient) override {
    double factor = 0;
    for (std::size_t k = 0; k < batch.indices.size(); ++k) {
      double weight = batch.weights[flaw_ == Flaw::first_weight_only ? 0 : k];
      if (flaw_ == Flaw::ignores_weights) weight = 1.0 / static_cast<double>(batch.indices.size());
      factor += weight * static_cast<double>(batch.indices[k] + 1);
    }
    gradient = factor * x.array().exp();
    const double value = gradient.sum();
    if (flaw_ == Flaw::gradient) gradient[1] *= 1.0001;
    return value;
  }

  double snapshot(const Vector& x, Vector& gradient) override {
    const double value = Objective::snapshot(x, gradient);
    if (flaw_ == Flaw::snapshot_gradient) {  // Consistent in itself, but another function
      gradient[2] += 1;
      return value + x[2];
    }
    return flaw_ == Flaw::snapshot_value ? value + 1 : value;
  }

  void gradient_difference(const Vector& x, const Vector& anchor, const Batch& batch,
                           Vector& difference) override {
    Objective::gradient_difference(x, anchor, batch, difference);
    if (flaw_ == Flaw::difference) difference[0] *= 1.1;
  }

 private:
  Flaw flaw_;
};

std::string complaint(const Problem& problem) {
  const DerivativeCheck check = check_derivatives(problem, Vector{{0.3, -0.7, 1.1}});
  EXPECT_EQ(check.passed, check.largest_error <= 1e-6);
  return check.passed ? "none" : check.message;
}

std::string complaint(Flaw flaw) { return complaint(Problem{std::make_shared<FlawedObjective>(flaw)}); }

TEST(CheckDerivatives, PassesRightOnesAtAnyScale) {
  EXPECT_EQ(complaint(Flaw::none), "none");
  RandomData random(7);
  const Problem problem = make_problem(
      random.classification(1500, 4), {.l2 = 0.1, .constraints = {"sum(coef^2) = 1", "x1 * x2 = intercept"}});
  for (const double scale : {0.0, 1e-8, 1.0, 1e3, 1e8}) {
    const DerivativeCheck check = check_derivatives(problem, scale * random.vector(5));
    EXPECT_TRUE(check.passed) << "at scale " << scale << ": " << check.message;
  }
}

TEST(CheckDerivatives, PassesRightOnesWhereTheGradientVanishes) {
  const Problem problem = make_problem(RandomData(8).classification(200, 3), {});
  const Result result = solve(problem, {.method = Method::svr_sqp_a, .tol = 1e-15, .epochs = 1000});
  ASSERT_LE(audit(problem, result).stationarity, 1e-14);
  const DerivativeCheck check = check_derivatives(problem, result.x);
  EXPECT_TRUE(check.passed) << check.message;
}

TEST(CheckDerivatives, NamesAWrongGradientEntry) {
  EXPECT_THAT(complaint(Flaw::gradient), StartsWith("the derivative of the objective in x[1] is"));
}

TEST(CheckDerivatives, NamesAWrongJacobianEntry) {
  for (const double entry : {0.0, 0.31, undefined}) {
    const auto product = equalities(
        1, [](const Vector& x, Vector& values) { values[0] = x[0] * x[2]; },
        [=](const Vector& x, Matrix& jacobian) { jacobian << x[2], 0, entry; });
    EXPECT_THAT(complaint({std::make_shared<FlawedObjective>(Flaw::none), {unit_sphere(), product}}),
                StartsWith("the derivative of constraint 2 in x[2] is"));
  }
}

TEST(CheckDerivatives, NamesAWrongHook) {
  EXPECT_THAT(complaint(Flaw::snapshot_gradient), HasSubstr("from snapshot"));
  EXPECT_THAT(complaint(Flaw::snapshot_value), StartsWith("the value from snapshot"));
  EXPECT_THAT(complaint(Flaw::difference), StartsWith("entry 0 from gradient_difference"));
}

TEST(CheckDerivatives, FindsMisusedWeights) {
  EXPECT_THAT(complaint(Flaw::ignores_weights), HasSubstr("weights"));
  EXPECT_THAT(complaint(Flaw::first_weight_only), HasSubstr("weights"));
}

TEST(CheckDerivatives, RefusesBadArguments) {
  const Problem problem = small_problem();
  EXPECT_EQ(refusal([&] { check_derivatives(problem, Vector::Zero(2)); }), "x has 2 entries; it must have 5");
  EXPECT_THAT(refusal([&] { check_derivatives(problem, Vector::Zero(5), 0); }), StartsWith("tolerance is 0"));
}

}  // namespace
}  // namespace svrsqp::testing
