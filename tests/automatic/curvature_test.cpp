// Problems whose Lagrangian has an indefinite Hessian.

#include "shapes.hpp"

namespace svrsqp::testing {
namespace {

// Σ_j (x_j² − 1)² / 4, which has a maximum at 0, saddles where some x_j = 0, and minima where all |x_j| = 1.
class DoubleWells final : public Objective {
 public:
  DoubleWells(Index n, Index terms) : n_(n), terms_(terms) {}

  Index dimension() const override { return n_; }
  Index terms() const override { return terms_; }
  ObjectiveTraits traits() const override { return {.has_curvature = true}; }

  // Term i is n times well number i mod n.
  double evaluate(const Vector& x, const Batch& batch, Vector& gradient) override {
    double value = 0;
    gradient.setZero();
    for (std::size_t k = 0; k < batch.indices.size(); ++k) {
      const Index j = batch.indices[k] % n_;
      const double excess = x[j] * x[j] - 1;
      value += batch.weights[k] * n_ * excess * excess / 4;
      gradient[j] += batch.weights[k] * n_ * excess * x[j];
    }
    return value;
  }

  void add_curvature(const Vector& x, const Batch& batch, Matrix& hessian) override {
    for (std::size_t k = 0; k < batch.indices.size(); ++k) {
      const Index j = batch.indices[k] % n_;
      hessian(j, j) += batch.weights[k] * n_ * (3 * x[j] * x[j] - 1);
    }
  }

 private:
  Index n_;
  Index terms_;
};

TEST(Curvature, DescendsFromNearAMaximumToAMinimum) {
  for (const Index terms : {6, 6000}) {
    const auto equal_pair = linear_equalities(Matrix{{1, -1, 0, 0, 0, 0}}, Vector::Zero(1));
    const Problem problem{
        std::make_shared<DoubleWells>(6, terms), {equal_pair}, 0.05 * RandomData(4).vector(6)};
    const Result result = solve(problem);
    EXPECT_TRUE(is_solved(problem, result)) << terms << " terms";
    EXPECT_LE(distance(result.x.cwiseAbs(), Vector::Ones(6)), 1e-7) << terms << " terms";
  }
}

// On ‖x‖² = 0.06 the minima have all x_j² = 0.01, where the objective is concave.
TEST(Curvature, MinimisesAConcaveObjectiveOnASphere) {
  const Problem problem{
      std::make_shared<DoubleWells>(6, 600), {squared_norm_is(0.06)}, RandomData(4).vector(6)};
  const Result result = solve(problem);
  EXPECT_TRUE(is_solved(problem, result));
  EXPECT_LE(distance(result.x.cwiseAbs(), Vector::Constant(6, 0.1)), 1e-5);
}

TEST_P(EveryShape, SolvesOnASphereBeyondTheFreeSolution) {
  const double free_length = solve(sample.problem()).x.norm();
  for (const double factor : {1.5, 5.0}) {
    const Problem problem = sample.problem({squared_norm_is(std::pow(factor * free_length, 2))});
    const Result result = solve(problem);
    EXPECT_TRUE(is_solved(problem, result)) << factor << " times as long";
    EXPECT_LT(result.multipliers[0], 0);
  }
}

TEST(Curvature, FitSolvesOnASphereBeyondTheFreeSolution) {
  const Dataset data = RandomData(4).classification(5000, 10);
  for (const char* sphere : {"sum(coef^2) = 9", "sum(coef^2) = 400"}) {
    const ModelSpec model{.constraints = {sphere}};
    const Result result = fit(data, model).result;
    EXPECT_TRUE(is_solved(make_problem(data, model), result)) << sphere;
    EXPECT_LT(result.multipliers[0], 0);
  }
}

}  // namespace
}  // namespace svrsqp::testing
