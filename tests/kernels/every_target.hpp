#pragma once

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <cmath>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "kernels/rows.hpp"

namespace svrsqp::kernels {

using Numbers = std::vector<double>;

/// Runs each of its tests once for every instruction set that is both compiled in and on this machine.
class EveryTarget : public ::testing::TestWithParam<std::int64_t> {
 protected:
  void SetUp() override { hwy::SetSupportedTargetsForTest(GetParam()); }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }

  /// Exactly `count` numbers, so that AddressSanitizer sees any access beyond them.
  Numbers uniform(Size count, double low = -1, double high = 1) {
    Numbers numbers(count);
    for (double& number : numbers) number = std::uniform_real_distribution<double>(low, high)(random);
    return numbers;
  }

  std::mt19937_64 random{1};
};

inline ::testing::AssertionResult agree(const Numbers& actual, const Numbers& expected) {
  for (std::size_t k = 0; k < expected.size(); ++k) {
    if (std::abs(actual.at(k) - expected[k]) <= 1e-12 * (1 + std::abs(expected[k]))) continue;
    return ::testing::AssertionFailure() << "entry " << k << " is " << actual[k] << ", not " << expected[k];
  }
  return ::testing::AssertionSuccess();
}

/// The n × n upper triangle of a padded matrix, with zeros below it.
inline Numbers upper_triangle(const Numbers& matrix, Size n, Size stride) {
  Numbers triangle(n * n);
  for (Size i = 0; i < n; ++i) {
    for (Size j = i; j < n; ++j) triangle[i * n + j] = matrix[i * stride + j];
  }
  return triangle;
}

}  // namespace svrsqp::kernels

#define SVRSQP_ON_EVERY_TARGET(Suite)                                                             \
  INSTANTIATE_TEST_SUITE_P(Simd, Suite, ::testing::ValuesIn(hwy::SupportedAndGeneratedTargets()), \
                           [](const auto& target) { return std::string(hwy::TargetName(target.param)); })
