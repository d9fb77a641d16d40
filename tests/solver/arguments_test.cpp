#include <limits>

#include "solver/published.hpp"

namespace svrsqp::testing {
namespace {

std::string refusal_of(const Problem& problem, const Options& options = {.method = Method::svr_sqp_a}) {
  return refusal([&] { solve(problem, options); });
}

TEST(Arguments, ABadOptionIsNamedWithItsValueAndRule) {
  const Problem problem = small_problem();
  constexpr Method method = Method::svr_sqp_a;
  EXPECT_EQ(refusal_of(problem, {.method = method, .batch_size = 0}),
            "batch_size is 0; it must be a whole number, at least 1");
  EXPECT_THAT(refusal_of(problem, {.method = method, .tol = undefined}), StartsWith("tol is nan;"));
  EXPECT_THAT(refusal_of(problem, {.method = method, .epochs = -1}), StartsWith("epochs is -1;"));
  EXPECT_THAT(refusal_of(problem, {.method = method, .threads = 0}), StartsWith("threads is 0;"));
  EXPECT_THAT(refusal_of(problem, {.method = method, .lipschitz = 0}), StartsWith("lipschitz is 0;"));
  EXPECT_THAT(refusal_of(problem, {.method = method, .sigma = 1}), StartsWith("sigma is 1;"));
  EXPECT_THAT(refusal_of(problem, {.method = method, .beta = std::numeric_limits<double>::infinity()}),
              StartsWith("beta is inf;"));
}

TEST(Arguments, OptionsAreSetFromText) {
  Options options;
  set_option(options, "method", "sto-subgrad-vr");
  set_option(options, "tol", "+1e-3");
  set_option(options, "seed", "18446744073709551615");
  set_option(options, "inner_iterations", "7");
  EXPECT_EQ(options.method, Method::sto_subgrad_vr);
  EXPECT_EQ(options.tol, 1e-3);
  EXPECT_EQ(options.seed, std::numeric_limits<std::uint64_t>::max());
  EXPECT_EQ(options.inner_iterations, 7);

  EXPECT_THAT(refusal([&] { set_option(options, "inner_iterations", "2.5"); }),
              StartsWith("inner_iterations is '2.5'"));
  EXPECT_EQ(options.inner_iterations, 7);
  EXPECT_EQ(refusal([&] { set_option(options, "speed", "1"); }), "speed is not an option");
}

TEST(Arguments, EveryOptionRefusesNonsense) {
  ASSERT_FALSE(describe_options().empty());
  for (const OptionDescription& option : describe_options()) {
    for (const std::string value : {"", "-1", "nan", "1x", "1e999"}) {
      Options options;
      EXPECT_EQ(refusal([&] { set_option(options, option.name, value); }),
                option.name + " is '" + value + "'; it must be " + option.rule);
    }
  }
}

TEST(Arguments, ABadProblemIsRefused) {
  const auto objective = small_problem().objective;
  EXPECT_THAT(refusal_of({}), StartsWith("objective is null"));
  EXPECT_THAT(refusal_of({objective, {unit_sphere(), nullptr}}), StartsWith("constraints[1] is null"));
  EXPECT_EQ(refusal_of({objective, {}, Vector::Zero(4)}), "start has 4 entries; it must have 5");
  EXPECT_THAT(refusal_of({objective, {}, Vector{{0, 0, undefined, 0, 0}}}), StartsWith("start[2] is nan"));
  EXPECT_THAT(refusal_of({objective, {RandomData(0).equalities(1, 4)}}), HasSubstr("a has 4 columns"));
}

TEST(Arguments, TheFactoriesCheckWhatTheyAreGiven) {
  const auto term = [](const Vector&, Index, Vector&) { return 0.0; };
  EXPECT_THAT(refusal([&] { make_objective(0, 1, term); }), StartsWith("dimension is 0"));
  EXPECT_THAT(refusal([&] { make_objective(1, 0, term); }), StartsWith("terms is 0"));
  EXPECT_THAT(refusal([] { make_objective(1, 1, nullptr); }), StartsWith("term is empty"));
  EXPECT_THAT(refusal([] { equalities(-1, nullptr, nullptr); }), StartsWith("count is -1"));
  EXPECT_THAT(refusal([] { equalities(1, nullptr, nullptr); }), StartsWith("values is empty"));
  EXPECT_THAT(refusal([] { linear_equalities(Matrix::Ones(2, 3), Vector::Ones(1)); }),
              HasSubstr("b has 1 entries"));
  EXPECT_THAT(refusal([] { linear_equalities(Matrix{{undefined}}, Vector::Ones(1)); }), HasSubstr("NaN"));
}

TEST(Arguments, AnOutputOfTheWrongSizeIsRefused) {
  const auto objective = small_problem().objective;
  const auto values = [](const Vector& x, Vector& c) { c[0] = x[0]; };
  const auto long_values = [](const Vector&, Vector& c) { c.setZero(2); };
  const auto small_matrix = [](const Vector&, Matrix& matrix) { matrix.setOnes(1, 2); };
  const auto short_gradient = [](const Vector&, Index, Vector& gradient) { return gradient.setZero(1)[0]; };
  EXPECT_THAT(refusal_of({make_objective(2, 1, short_gradient)}), HasSubstr("gradient has 1 entries"));
  EXPECT_THAT(refusal_of({objective, {equalities(1, long_values, small_matrix)}}),
              HasSubstr("values has 2 entries"));
  EXPECT_THAT(refusal_of({objective, {equalities(1, values, small_matrix)}}), HasSubstr("Jacobian is 1 x 2"));
  EXPECT_THAT(refusal_of({.objective = objective, .step_metric = small_matrix}), HasSubstr("H is 1 x 2"));
}

}  // namespace
}  // namespace svrsqp::testing
