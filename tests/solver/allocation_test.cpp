#include "solver/published.hpp"
#include "support/allocations.hpp"

namespace svrsqp::testing {
namespace {

/// The allocations of a run that the budget ends within its first inner loop, after `steps` steps.
std::int64_t allocations_with(const Problem& problem, Options options, double steps) {
  const double batch = 4 / static_cast<double>(problem.objective->terms());
  options.batch_size = 4;
  options.tol = 0;
  options.threads = 1;
  options.epochs = options.method == Method::sto_sqp ? steps * batch : 1 + 2 * steps * batch;
  const std::int64_t before = allocation_count();
  const Result result = solve(problem, options);
  const std::int64_t count = allocation_count() - before;
  EXPECT_EQ(result.epochs, options.epochs) << result.message;
  EXPECT_EQ(result.history.size(), 2U);
  return count;
}

TEST_P(EachMethod, InnerStepsDoNotAllocate) {
  if (allocation_count() == 0) GTEST_SKIP() << "allocations cannot be counted with this C library";
  const std::int64_t before = allocation_count();
  RandomData random(6);
  const Vector probe = random.vector(3);
  ASSERT_GT(allocation_count(), before) << "the counter misses Eigen's " << probe.size() << " numbers";

  const Matrix features = random.matrix(1024, 10).cwiseMax(0);
  const Vector labels = random.labels(features);
  const LinearEqualities rows{random.matrix(2, 10), 0.1 * random.vector(2)};
  const std::vector<ConstraintText> linear{"sum(coef) = 0"};
  const std::vector<ConstraintText> nonlinear{"sum(coef^2) = 1", "x1 * x2 + exp(x3) = 1"};
  for (const Dataset& data : {Dataset(features, labels), Dataset(sparse_rows(features), labels)}) {
    for (const auto& constraints : {linear, nonlinear}) {
      problem = make_problem(data, {.l2 = 0.01, .constraints = constraints, .equalities = rows});
      for (const bool callers_h : {false, true}) {
        if (callers_h) problem.step_metric = [](const Vector& x, Matrix& h) { h(0, 0) = 2 + std::sin(x[0]); };
        allocations_with(problem, options, 1);  // The objective keeps its scratch space between solves
        // Both budgets take as many digits to print, so the two messages take the same memory.
        EXPECT_EQ(allocations_with(problem, options, 96), allocations_with(problem, options, 32))
            << constraints[0].text << (callers_h ? ", with H" : "");
      }
    }
  }
}

}  // namespace
}  // namespace svrsqp::testing
