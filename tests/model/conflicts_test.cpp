// Constraints that no model meets.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <svrsqp/fit.hpp>

#include "support/problems.hpp"

namespace svrsqp::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

/// Counts in two equal groups, which x1 tells apart.
Dataset counts() {
  RandomData random(7);
  Matrix features = random.matrix(4000, 3);
  features.col(0).head(2000).setZero();
  features.col(0).tail(2000).setOnes();
  return {features, (0.3 * features.col(1) + random.vector(4000)).array().exp().floor().matrix()};
}

TEST(Conflicts, OfLinearRowsAreProvedBeforeAnyStep) {
  const Result result =
      fit(counts(),
          {.loss = Loss::poisson,
           .constraints = {"x2 + x3 >= 1", "x2 <= 0", "x3 <= 0", "mean(prediction where x2 > 0) = 1"}})
          .result;
  EXPECT_EQ(result.status, Status::infeasible);
  EXPECT_THAT(result.message, HasSubstr("no point satisfies 'x2 + x3 >= 1'"));
  EXPECT_THAT(result.message, Not(HasSubstr("mean")));
  EXPECT_LE(result.epochs, 3);
}

TEST(Conflicts, AreTheSameInTinyUnits) {
  const ModelSpec model{.loss = Loss::squared,
                        .constraints = {"1e-12 * (x2 + x3) = 1e-12", "1e-12 * (x2 + x3) = 2e-12"}};
  EXPECT_EQ(fit(counts(), model).result.status, Status::infeasible);
}

TEST(Conflicts, OfRoundedMeansNameATolThatAcceptsThem) {
  for (const Loss loss : {Loss::poisson, Loss::squared}) {
    for (const double size : {1.0, 1e-3}) {
      const Dataset whole = counts();
      const ModelSpec model{.loss = loss,
                            .constraints = {fmt::format("mean(prediction where x1 == 0) = {}", 1.1 * size),
                                            fmt::format("mean(prediction where x1 == 1) = {}", 1.2 * size),
                                            fmt::format("mean(prediction) = {}", 1.1501 * size)}};
      const Result clash = fit(whole, model).result;
      SCOPED_TRACE(clash.message);
      EXPECT_EQ(clash.status, Status::infeasible);
      EXPECT_LE(clash.epochs, 5);
      const std::size_t flag = clash.message.find("--tol ");
      ASSERT_NE(flag, std::string::npos);
      const double tol = std::stod(clash.message.substr(flag + 6));
      EXPECT_LE(tol, 1e-2);
      ModelSpec mended = model;
      mended.constraints.pop_back();
      for (const double loose : {tol, 100 * tol}) {
        const Fit accepted = fit(whole, model, {.tol = loose});
        EXPECT_EQ(accepted.result.status, Status::converged);
        EXPECT_NEAR(accepted.coefficients[1], fit(whole, mended).coefficients[1], 0.01);
      }
    }
  }
}

}  // namespace
}  // namespace svrsqp::testing
