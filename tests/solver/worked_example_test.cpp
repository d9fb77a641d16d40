#include "solver/published.hpp"

// Iterates from an independent implementation of the published formulas. S = 1 or b = N removes all chance.
namespace svrsqp::testing {
namespace {

using Triple = Eigen::Vector3d;

/// Logistic loss on four rows under ‖x‖² = 1, once from lambdas and once from the built-in model.
std::vector<Problem> worked_problems(const Triple& start) {
  const Matrix rows{{1, 2, 0}, {0, 1, -1}, {2, -1, 1}, {-1, 0, 3}};
  const Vector labels{{1, -1, 1, -1}};
  return {
      {plain_logistic(rows, labels), {unit_sphere()}, start},
      make_problem({rows, labels}, {.intercept = false, .constraints = {"sum(coef^2) = 1"}, .start = start})};
}

/// Spends `epochs`, and checks the last iterate and the last τ.
void expect_iterate(const Triple& start, Options options, double epochs, const Triple& x, double tau) {
  options.lipschitz = 1;
  options.constraint_lipschitz = 2;
  options.epochs = epochs;
  for (const Problem& problem : worked_problems(start)) {
    const Trace trace(problem, options);
    EXPECT_EQ(trace.result.epochs, epochs);
    EXPECT_LE(distance(trace.iterates.back(), x), 1e-9) << "after " << epochs << " epochs";
    if (std::isnan(tau)) continue;
    EXPECT_NEAR(trace.result.history.back().merit_parameter, tau, 1e-8);
  }
}

void expect_near_start(Method method, const Triple& first, const Triple& fifth) {
  const Triple start{0.5, -0.25, 0.5};
  const bool plain = method == Method::sto_sqp;
  const Options options{.method = method, .batch_size = plain ? 4 : 2, .inner_iterations = 1};
  const double step_cost = plain ? 1 : 2;
  expect_iterate(start, options, step_cost, first, 0.1);
  expect_iterate(start, options, 5 * step_cost, fifth, 0.1);
}

TEST(WorkedExample, SvrSqpA) {
  expect_near_start(Method::svr_sqp_a, {0.8276512526, -0.2448559050, 0.4033097558},
                    {0.9745695188, -0.1490486583, 0.1258740326});
}

TEST(WorkedExample, SvrSqpC) {
  expect_near_start(Method::svr_sqp_c, {0.5627646023, -0.2490146014, 0.4814780970},
                    {0.7543722320, -0.2243986803, 0.3685041541});
}

TEST(WorkedExample, StoSqp) {
  expect_near_start(Method::sto_sqp, {0.8127072997, -0.2450905237, 0.4077197327},
                    {0.9761004005, -0.1439994721, 0.1134941363});
}

TEST(WorkedExample, StoSubgradVr) {
  expect_near_start(Method::sto_subgrad_vr, {0.5494370869, -0.2731772244, 0.5455663009},
                    {0.6600865358, -0.3218156116, 0.6393098447});
}

// A step costs 2 epochs, and steps 1 and 4 pay for a snapshot too.
TEST(WorkedExample, SvrSqpALowersTheMeritParameter) {
  const Options options{
      .method = Method::svr_sqp_a, .batch_size = 4, .inner_iterations = 3, .merit_parameter = 10};
  expect_iterate({2, -1, 1}, options, 3, {1.5452036480, -0.4214647257, 0.1414668089}, undefined);
  expect_iterate({2, -1, 1}, options, 12, {0.9948884446, -0.0681563469, -0.0757870837}, 2.52042793);
}

TEST(WorkedExample, StoSqpLowersTheMeritAndRatioParameters) {
  const Options options{
      .method = Method::sto_sqp, .batch_size = 4, .merit_parameter = 10, .ratio_parameter = 10};
  expect_iterate({2, -1, 1}, options, 1, {1.6802775147, -0.5932888755, 0.3964499400}, undefined);
  expect_iterate({2, -1, 1}, options, 5, {0.9947748068, -0.0746361817, -0.0738427219}, 2.48595681);
}

}  // namespace
}  // namespace svrsqp::testing
