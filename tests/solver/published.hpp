#pragma once

#include <gmock/gmock.h>

#include <ostream>
#include <svrsqp/fit.hpp>
#include <svrsqp/solve.hpp>
#include <vector>

#include "support/errors.hpp"
#include "support/kkt.hpp"
#include "support/problems.hpp"

namespace svrsqp {

inline void PrintTo(Method method, std::ostream* out) { *out << to_string(method); }
inline void PrintTo(Status status, std::ostream* out) { *out << to_string(status); }

namespace testing {

/// Logistic regression on 96 rows of 5 features, under two linear equalities.
inline Problem small_problem() {
  RandomData random(1);
  Problem problem = make_problem(random.classification(96, 5), {.intercept = false});
  problem.constraints = {random.equalities(2, 5)};
  return problem;
}

/// A run, and the iterate at each row of its log.
struct Trace {
  std::vector<Vector> iterates;
  Result result;

  Trace(const Problem& problem, Options options) {
    options.callback = [&](const Iteration&, const Vector& x) {
      iterates.push_back(x);
      return Action::proceed;
    };
    result = solve(problem, options);
  }
};

/// Checks that the result's numbers are those of its x, and returns them as recomputed.
inline KktResidual audit(const Problem& problem, const Result& result) {
  KktResidual kkt = kkt_residual(problem, result.x);
  EXPECT_NEAR(result.objective, kkt.objective, 1e-11);
  EXPECT_NEAR(result.feasibility, kkt.feasibility, 1e-11);
  EXPECT_NEAR(result.stationarity, kkt.stationarity, 1e-11);
  return kkt;
}

/// Runs each of its tests once for every published method.
class EachMethod : public ::testing::TestWithParam<Method> {
 protected:
  Problem problem = small_problem();
  Options options{.method = GetParam()};
};

/// The same without Sto-Subgrad-VR, which solves no KKT system.
class EachSqpMethod : public EachMethod {};

}  // namespace testing
}  // namespace svrsqp
