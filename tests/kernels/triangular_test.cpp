#include "kernels/triangular.hpp"

#include <limits>

#include "kernels/every_target.hpp"

namespace svrsqp::kernels {
namespace {

// Around one, three and four vectors, and beyond the 128 rows that the factorisation takes at once.
const std::vector<Size> orders{1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 23, 24, 25, 31, 32, 33, 57, 128, 141};

/// sum += PᵀP, over the upper triangle.
void plain_gram(const Numbers& panel, Size depth, Size n, Numbers& sum) {
  const Size stride = padded(n);
  for (Size k = 0; k < depth; ++k) {
    const double* row = &panel[k * stride];
    for (Size i = 0; i < n; ++i) {
      for (Size j = i; j < n; ++j) sum[i * stride + j] += row[i] * row[j];
    }
  }
}

class TriangularKernels : public EveryTarget {
 protected:
  Numbers padded_rows(Size count, Size n) {
    Numbers rows = uniform(count * padded(n));
    for (Size k = 0; k < std::ssize(rows); ++k) rows[k] = k % padded(n) < n ? rows[k] : 0;
    return rows;
  }

  /// A well-conditioned U.
  Numbers factor(Size n) {
    const Size stride = padded(n);
    Numbers u = padded_rows(n, n);
    u.resize(stride * stride);
    for (Size i = 0; i < n; ++i) {
      for (Size j = 0; j < i; ++j) u[i * stride + j] = 0;
      u[i * stride + i] += 2 + std::sqrt(static_cast<double>(n));
    }
    return u;
  }
};
SVRSQP_ON_EVERY_TARGET(TriangularKernels);

TEST_P(TriangularKernels, AddGram) {
  for (const Size n : orders) {
    for (const Size depth : {0, 1, 5, 64}) {
      const Size stride = padded(n);
      const Numbers panel = padded_rows(depth, n);
      Numbers upper = uniform(stride * stride);
      Numbers expected = upper;
      plain_gram(panel, depth, n, expected);
      add_gram(panel.data(), depth, n, upper.data());
      ASSERT_TRUE(agree(upper_triangle(upper, stride, stride), upper_triangle(expected, stride, stride)))
          << "order " << n << ", depth " << depth;
    }
  }
}

TEST_P(TriangularKernels, CholeskyRecoversTheFactorAndClearsTheJunk) {
  for (const Size n : orders) {
    const Numbers u = factor(n);
    Numbers matrix(u.size());
    add_gram(u.data(), n, n, matrix.data());
    ASSERT_TRUE(cholesky(n, 0, matrix.data())) << "order " << n;
    ASSERT_TRUE(agree(matrix, u)) << "order " << n;
  }
}

TEST_P(TriangularKernels, CholeskyRefusesABadPivotAnywhere) {
  constexpr Size n = 19;
  constexpr Size stride = padded(n);
  for (Size bad = 0; bad < n; ++bad) {
    for (const double pivot : {-1.0, 0.0, 1e-3, std::numeric_limits<double>::quiet_NaN()}) {
      Numbers matrix(stride * stride);
      for (Size i = 0; i < n; ++i) matrix[i * stride + i] = i == bad ? pivot : 1;
      EXPECT_FALSE(cholesky(n, 1e-3, matrix.data())) << pivot << " in row " << bad;
    }
  }
}

TEST_P(TriangularKernels, SolvesUndoProducts) {
  for (const Size n : orders) {
    const Size stride = padded(n);
    const Numbers u = factor(n);
    const Numbers x = padded_rows(1, n);
    Numbers product(stride);
    Numbers transposed_product(stride);
    for (Size i = 0; i < n; ++i) {
      for (Size j = i; j < n; ++j) {
        product[i] += u[i * stride + j] * x[j];
        transposed_product[j] += u[i * stride + j] * x[i];
      }
    }
    solve_upper(n, u.data(), product.data());
    solve_transposed(n, u.data(), transposed_product.data());
    ASSERT_TRUE(agree(product, x)) << "order " << n;
    ASSERT_TRUE(agree(transposed_product, x)) << "order " << n;
  }
}

}  // namespace
}  // namespace svrsqp::kernels
