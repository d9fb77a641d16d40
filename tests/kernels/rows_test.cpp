#include "kernels/rows.hpp"

#include <fmt/format.h>

#include <functional>
#include <limits>

#include "kernels/every_target.hpp"
#include "kernels/triangular.hpp"

namespace svrsqp::kernels {
namespace {

enum class Layout { dense, sparse, pattern };

/// A matrix in one layout, and in full for the plain loops. The first sparse row is empty, the second full.
struct TestMatrix {
  static constexpr Size height = 140;
  static constexpr double pattern_value = -1.5;

  TestMatrix(Layout kind, Size width, Numbers entries) : layout(kind), n(width), full(std::move(entries)) {
    if (layout == Layout::dense) return;
    for (Size i = 0; i < height; ++i) {
      for (Size j = 0; j < n; ++j) {
        double& entry = full[i * n + j];
        if (i == 0 || (i > 1 && std::abs(entry) < 0.6)) {
          entry = 0;
          continue;
        }
        if (layout == Layout::pattern) entry = pattern_value;
        indices.push_back(static_cast<std::int32_t>(j));
        values.push_back(entry);
      }
      starts.push_back(std::ssize(indices));
    }
  }

  /// Stores each entry plus its column's centre, so that `full` is what the kernels should see.
  void shift(Numbers shifts) {
    centres = std::move(shifts);
    if (layout == Layout::dense) values = full;
    for (Size k = 0; k < std::ssize(values); ++k)
      values[k] += centres[layout == Layout::dense ? k % n : indices[k]];
  }

  Rows rows() const {
    if (!centres.empty()) {
      const bool is_dense = layout == Layout::dense;
      return {.columns = n,
              .values = values.data(),
              .starts = is_dense ? nullptr : starts.data(),
              .indices = is_dense ? nullptr : indices.data(),
              .centres = centres.data()};
    }
    if (layout == Layout::dense) return {.columns = n, .values = full.data()};
    return {n, layout == Layout::sparse ? values.data() : nullptr, starts.data(), indices.data(),
            pattern_value};
  }

  Layout layout;
  Size n;
  Numbers full;
  Numbers values;
  Numbers centres;
  std::vector<std::int64_t> starts{0};
  std::vector<std::int32_t> indices;
};

struct RowsCase {
  Rows rows;
  Selection selection;
  Size n;
  Size count;
  const double* full;

  double at(Size k, Size j) const {
    const Size position = selection.first + k;
    return full[(selection.list == nullptr ? position : selection.list[position]) * n + j];
  }
};

class RowKernels : public EveryTarget {
 protected:
  /// Every layout, every width up to three of the longest vectors and some beyond, and selections of each
  /// kind that end before, at and after a group of rows, a panel and the matrix.
  void for_each_case(const std::function<void(const RowsCase&)>& check) {
    std::vector<Size> widths{31, 32, 33, 65};
    for (Size n = 0; n <= 25; ++n) widths.push_back(n);
    std::vector<Size> list(TestMatrix::height);
    for (Size& row : list) row = static_cast<Size>(random() % list.size());  // With repeats
    for (const auto& [layout, is_centred] : {std::pair{Layout::dense, false},
                                             {Layout::dense, true},
                                             {Layout::sparse, false},
                                             {Layout::sparse, true},
                                             {Layout::pattern, false}}) {
      for (const Size n : widths) {
        TestMatrix matrix(layout, n, uniform(TestMatrix::height * n));
        if (is_centred) matrix.shift(uniform(n));
        for (Selection selection : {Selection{0, 0},
                                    {0, 1},
                                    {0, 3},
                                    {1, 4},
                                    {2, 9, nullptr, 129},
                                    {135, 5},
                                    {0, panel_rows},
                                    {9, 2 * panel_rows + 3}}) {
          for (const bool listed : {false, true}) {
            selection.list = listed ? list.data() : nullptr;
            SCOPED_TRACE(fmt::format("layout {}, centred {}, width {}, {} rows from {}, listed {}",
                                     static_cast<int>(layout), is_centred, n, selection.count,
                                     selection.first, listed));
            check({matrix.rows(), selection, n, selection.count, matrix.full.data()});
            if (HasFailure()) return;
          }
        }
      }
    }
  }
};
SVRSQP_ON_EVERY_TARGET(RowKernels);

TEST_P(RowKernels, Multiply) {
  for_each_case([&](const RowsCase& c) {
    const Numbers x = uniform(c.n);
    Numbers expected(c.count);
    for (Size k = 0; k < c.count; ++k) {
      for (Size j = 0; j < c.n; ++j) expected[k] += c.at(k, j) * x[j];
    }
    Numbers products = uniform(c.count);
    multiply(c.rows, c.selection, x.data(), products.data());
    EXPECT_TRUE(agree(products, expected));
  });
}

TEST_P(RowKernels, Accumulate) {
  for_each_case([&](const RowsCase& c) {
    const Numbers factors = uniform(c.count);
    Numbers sum = uniform(c.n);
    Numbers expected = sum;
    for (Size k = 0; k < c.count; ++k) {
      for (Size j = 0; j < c.n; ++j) expected[j] += factors[k] * c.at(k, j);
    }
    accumulate(c.rows, c.selection, factors.data(), sum.data());
    EXPECT_TRUE(agree(sum, expected));
  });
}

TEST_P(RowKernels, MultiplyPair) {
  for_each_case([&](const RowsCase& c) {
    const auto [step, offset] = pair_layout(c.rows);
    const Numbers pair = uniform(2 * c.n);
    Numbers expected(c.count);
    Numbers expected_squares(c.count);
    for (Size k = 0; k < c.count; ++k) {
      for (Size j = 0; j < c.n; ++j) {
        expected[k] += c.at(k, j) * pair[j * step];
        expected_squares[k] += c.at(k, j) * c.at(k, j) * pair[j * step + offset];
      }
    }
    Numbers products = uniform(c.count);
    Numbers squares = uniform(c.count);
    multiply_pair(c.rows, c.selection, pair.data(), products.data(), squares.data());
    EXPECT_TRUE(agree(products, expected));
    EXPECT_TRUE(agree(squares, expected_squares));
  });
}

TEST_P(RowKernels, AccumulatePair) {
  for_each_case([&](const RowsCase& c) {
    const auto [step, offset] = pair_layout(c.rows);
    const Numbers factors = uniform(c.count);
    const Numbers square_factors = uniform(c.count);
    Numbers pair = uniform(2 * c.n);
    Numbers expected = pair;
    for (Size k = 0; k < c.count; ++k) {
      for (Size j = 0; j < c.n; ++j) {
        expected[j * step] += factors[k] * c.at(k, j);
        expected[j * step + offset] += square_factors[k] * c.at(k, j) * c.at(k, j);
      }
    }
    accumulate_pair(c.rows, c.selection, factors.data(), square_factors.data(), pair.data());
    EXPECT_TRUE(agree(pair, expected));
  });
}

TEST_P(RowKernels, AddOuterProducts) {
  for_each_case([&](const RowsCase& c) {
    const Size stride = padded(c.n);
    const Numbers weights = uniform(c.count, 0, 2);
    Numbers upper = uniform(stride * stride);
    Numbers expected = upper;
    for (Size k = 0; k < c.count; ++k) {
      for (Size i = 0; i < c.n; ++i) {
        const double factor = weights[k] * c.at(k, i);
        for (Size j = i; factor != 0 && j < c.n; ++j) expected[i * stride + j] += factor * c.at(k, j);
      }
    }
    Numbers panel(panel_rows * stride, std::numeric_limits<double>::quiet_NaN());
    add_outer_products(c.rows, c.selection, weights.data(), panel.data(), upper.data());
    EXPECT_TRUE(agree(upper_triangle(upper, stride, stride), upper_triangle(expected, stride, stride)));
  });
}

}  // namespace
}  // namespace svrsqp::kernels
