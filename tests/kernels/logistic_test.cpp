#include <limits>
#include <numbers>

#include "kernels/every_target.hpp"
#include "kernels/losses.hpp"

namespace svrsqp::kernels {
namespace {

struct LossOutputs {
  Numbers slopes;
  Numbers curvatures;
  Numbers losses;
  double sum;

  LossOutputs(const Numbers& eta, const Numbers& targets)
      : slopes(eta.size()),
        curvatures(eta.size()),
        losses(eta.size()),
        sum(logistic_loss(
            {std::ssize(eta), eta.data(), targets.data(), slopes.data(), curvatures.data(), losses.data()},
            0)) {}
};

// The kernel takes exp(−|margin|) as 0 beyond a margin of 300, which is an error below 1e-130.
void expect_digits(double actual, double expected) {
  EXPECT_NEAR(actual, expected, 1e-14 * std::abs(expected) + 1e-130);
}

void expect_logistic(const Numbers& eta, const Numbers& targets) {
  LossOutputs out(eta, targets);
  double sum = 0;
  for (std::size_t k = 0; k < eta.size(); ++k) {
    SCOPED_TRACE(::testing::Message() << "eta " << eta[k] << ", target " << targets[k] << ", row " << k);
    const double margin = targets[k] * eta[k];
    const double loss = margin < -40 ? -margin : std::log1p(std::exp(-margin));
    const double wrong = 1 / (1 + std::exp(margin));
    expect_digits(out.losses[k], loss);
    expect_digits(out.slopes[k], -targets[k] * wrong);
    expect_digits(out.curvatures[k], wrong / (1 + std::exp(-margin)));
    sum += loss;
  }
  expect_digits(out.sum, sum);
  EXPECT_EQ(out.sum,
            logistic_loss(
                {std::ssize(eta), eta.data(), targets.data(), out.slopes.data(), out.curvatures.data()}, 0));
}

class LogisticKernel : public EveryTarget {};
SVRSQP_ON_EVERY_TARGET(LogisticKernel);

TEST_P(LogisticKernel, MatchesTheFormulasAtEveryCount) {
  for (Size count = 0; count <= block_rows; count += count < 25 ? 1 : 33) {
    Numbers targets = uniform(count);
    for (double& target : targets) target = std::copysign(1.0, target);
    expect_logistic(uniform(count, -12, 12), targets);
  }
}

TEST_P(LogisticKernel, NeverOverflows) {
  for (const double size : {0.0, 5e-324, 1e-300, 1e-17, 1e-8, 1.0, 36.0, 37.5, 299.9, 300.0, 709.0, 710.0,
                            746.0, 1500.0, 1e18, 1e308, std::numeric_limits<double>::max()}) {
    for (const double target : {-1.0, 1.0}) {
      expect_logistic({size}, {target});
      expect_logistic({-size}, {target});
      expect_logistic({1, size, -2, 3, -size, 0, 1, 2, 3}, Numbers(9, target));
    }
  }
}

TEST_P(LogisticKernel, SumsAFullBlockOfTheLargestLogarithms) {
  expect_digits(LossOutputs(Numbers(block_rows, 0), Numbers(block_rows, 1)).sum,
                block_rows * std::numbers::ln2);
}

TEST_P(LogisticKernel, KeepsItsDigitsWhenEveryLossIsTiny) {
  for (const double margin : {15.0, 30.0, 36.0, 40.0, 100.0, 250.0}) {
    for (const Size count : {Size{1}, Size{13}, block_rows}) {
      expect_logistic(uniform(count, margin, margin + 3), Numbers(count, 1));
    }
  }
}

TEST_P(LogisticKernel, ReportsAMarginThatIsNotFinite) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  constexpr Size count = 11;
  for (const double bad : {infinity, -infinity, std::numeric_limits<double>::quiet_NaN()}) {
    for (Size row = 0; row < count; ++row) {
      Numbers eta = uniform(count);
      eta[row] = bad;
      const LossOutputs out(eta, Numbers(count, 1));
      EXPECT_TRUE(std::isnan(out.sum)) << bad << " in row " << row;
      for (Size k = 0; k < count; ++k) {
        EXPECT_EQ(std::isnan(out.losses[k]), k == row);
        EXPECT_EQ(std::isnan(out.slopes[k]), k == row);
      }
    }
  }
}

}  // namespace
}  // namespace svrsqp::kernels
