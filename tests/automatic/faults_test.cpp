// Functions that return NaN, or throw.

#include <algorithm>

#include "shapes.hpp"

namespace svrsqp::testing {
namespace {

enum class Part { value, gradient, constraint, jacobian };

// Returns what to add to a part at x: 0 or NaN. It may throw instead.
using Fault = std::function<double(const Vector& x)>;

class FaultyObjective final : public Objective {
 public:
  FaultyObjective(std::shared_ptr<Objective> sound, Part part, Fault fault)
      : sound_(std::move(sound)), part_(part), fault_(std::move(fault)) {}

  Index dimension() const override { return sound_->dimension(); }
  Index terms() const override { return sound_->terms(); }

  double evaluate(const Vector& x, const Batch& batch, Vector& gradient) override {
    double value = sound_->evaluate(x, batch, gradient);
    (part_ == Part::value ? value : gradient[1]) += fault_(x);
    return value;
  }

 private:
  std::shared_ptr<Objective> sound_;
  Part part_;
  Fault fault_;
};

Problem with_fault(Problem problem, Part part, const Fault& fault) {
  if (part == Part::value || part == Part::gradient) {
    problem.objective = std::make_shared<FaultyObjective>(problem.objective, part, fault);
    return problem;
  }
  const auto sound = problem.constraints[0];
  problem.constraints[0] = equalities(
      1,
      [=](const Vector& x, Vector& values) {
        sound->evaluate(x, values);
        if (part == Part::constraint) values[0] += fault(x);
      },
      [=](const Vector& x, Matrix& jacobian) {
        sound->jacobian(x, jacobian);
        if (part == Part::jacobian) jacobian(0, 1) += fault(x);
      });
  return problem;
}

class Faults : public ::testing::TestWithParam<std::tuple<Shape, Part>> {
 protected:
  Faults() { sound.start = 0.3 * RandomData(6).vector(shape.columns).normalized(); }

  Result solve_with(const Fault& fault) const {
    return solve(with_fault(sound, std::get<Part>(GetParam()), fault));
  }

  Shape shape = std::get<Shape>(GetParam());
  Problem sound = Sample(shape).problem({squared_norm_is(0.04)});
};

TEST_P(Faults, NanAtTheFirstTrialPointsIsSteppedAround) {
  std::vector<Vector> holes;
  const Result result = solve_with([&](const Vector& x) {
    if (std::ranges::count(holes, x) > 0) return undefined;
    if (x == sound.start || holes.size() == 3) return 0.0;
    holes.push_back(x);
    return undefined;
  });
  EXPECT_EQ(holes.size(), 3);
  EXPECT_TRUE(is_solved(sound, result));
}

TEST_P(Faults, NanAtTheStartIsAnEvaluationError) {
  const Result result = solve_with([&](const Vector& x) { return x == sound.start ? undefined : 0; });
  EXPECT_EQ(result.status, Status::evaluation_error);
  EXPECT_THAT(result.message, HasSubstr("start"));
  EXPECT_EQ(distance(result.x, sound.start), 0);
}

TEST_P(Faults, NanEverywhereElseIsAnEvaluationError) {
  const Result result = solve_with([&](const Vector& x) { return x == sound.start ? 0 : undefined; });
  EXPECT_TRUE(ends_as(Status::evaluation_error, sound, result));
}

TEST_P(Faults, AnExceptionReachesTheCaller) {
  for (const int fatal_call : {1, 2, 4}) {
    int calls = 0;
    const Fault fault = [&](const Vector&) {
      return ++calls == fatal_call ? throw std::range_error("mine") : 0.0;
    };
    EXPECT_EQ(refusal<std::range_error>([&] { solve_with(fault); }), "mine");
  }
}

std::string name_of_fault(const ::testing::TestParamInfo<Faults::ParamType>& test) {
  const char* const parts[] = {"_value", "_gradient", "_constraint", "_jacobian"};
  return std::string(std::get<Shape>(test.param).name) + parts[static_cast<int>(std::get<Part>(test.param))];
}

INSTANTIATE_TEST_SUITE_P(InTheObjective, Faults,
                         ::testing::Combine(::testing::Values(small_user, large_user),
                                            ::testing::Values(Part::value, Part::gradient)),
                         name_of_fault);
INSTANTIATE_TEST_SUITE_P(InTheConstraints, Faults,
                         ::testing::Combine(::testing::Values(moderate_model, wide_model, small_user,
                                                              large_user),
                                            ::testing::Values(Part::constraint, Part::jacobian)),
                         name_of_fault);

// Σ x_j log x_j + cost · x on the simplex has its minimum at the softmax of −cost, close to the domain's
// edge.
TEST(Domain, StaysWhereTheObjectiveIsDefined) {
  const Vector cost{{0, 3, 6, 9}};
  const auto entropy = make_objective(4, 1, [&](const Vector& x, Index, Vector& gradient) {
    for (Index j = 0; j < 4; ++j) gradient[j] = std::log(x[j]) + cost[j] + 1;
    return gradient.dot(x) - x.sum();
  });
  const Problem problem{entropy, {sum_is(1, 4)}, Vector::Constant(4, 0.25)};
  const Result result = solve(problem);
  const Vector weights = (-cost).array().exp();
  EXPECT_TRUE(is_solved(problem, result));
  EXPECT_LE(distance(result.x, weights / weights.sum()), 1e-7);
}

TEST(Domain, StaysWhereAConstraintIsDefined) {
  const Dataset data = RandomData(6).classification(500, 3);
  const ModelSpec model{.constraints = {"log(x1) = -6"}, .start = Vector::Ones(3)};
  EXPECT_TRUE(is_solved(make_problem(data, model), fit(data, model).result));
}

}  // namespace
}  // namespace svrsqp::testing
