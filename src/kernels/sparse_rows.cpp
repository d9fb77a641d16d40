#include <algorithm>

#include "kernels/cells.hpp"
#include "kernels/layouts.hpp"
#include "kernels/triangular.hpp"

// Plain loads beat gather instructions on rows of a few dozen entries, so nothing here depends on the target.
namespace svrsqp::kernels {
namespace {

enum class Values { pattern, stored, centred };

// The view's arrays, copied so that no store can change them.
template <Values kind>
struct Entries {
  explicit Entries(const Rows& rows) : indices(rows.indices), values(rows.values), centres(rows.centres) {}

  /// A pattern's common value is left to the caller.
  double value(std::int64_t entry) const {
    if constexpr (kind == Values::pattern) return 1;
    return kind == Values::centred ? values[entry] - centres[indices[entry]] : values[entry];
  }

  const std::int32_t* indices;
  const double* values;
  const double* centres;
};

// Calls visit(entries).
template <class Visit>
void with_entries(const Rows& rows, const Visit& visit) {
  if (rows.values == nullptr) return visit(Entries<Values::pattern>(rows));
  rows.centres == nullptr ? visit(Entries<Values::stored>(rows)) : visit(Entries<Values::centred>(rows));
}

// A list's rows are scattered, so the hardware cannot foresee them. Asking for all of them in loops of their
// own overlaps the waits, which a mispredicted row length would otherwise expose one by one.
[[gnu::always_inline]] inline void prefetch_listed(const Rows& rows, const Selection& selection) {
  if (selection.list == nullptr) return;
  for (Size k = 0; k < selection.count; ++k) {
    const Size row = selection.list[selection.first + k];
    const std::int64_t first = rows.starts[row];
    const std::int64_t end = rows.starts[row + 1];
    __builtin_prefetch(rows.indices + first);
    __builtin_prefetch(rows.indices + end);
    if (rows.values == nullptr) continue;
    __builtin_prefetch(rows.values + first);
    __builtin_prefetch(rows.values + (first + end) / 2);
    __builtin_prefetch(rows.values + end);
  }
}

// Scattered reads of x compete with the stream of entries, which the hardware then fetches too late.
template <Values kind>
[[gnu::always_inline]] inline void prefetch_stream(const Entries<kind>& entries, std::int64_t entry) {
  constexpr std::int64_t distance = 256;  // Past the end of the arrays, a prefetch does nothing
  __builtin_prefetch(entries.indices + entry + distance);
  if constexpr (kind != Values::pattern) __builtin_prefetch(entries.values + entry + distance);
}

template <class Cell, Values kind>
void multiply_rows(const Rows& rows, const Entries<kind> entries, const Selection& selection, const double* x,
                   double* products, double* square_products) {
  const Cell common = powers<Cell>(kind == Values::pattern ? rows.pattern_value : 1.0);
  const auto term = [&](std::int64_t entry) {
    return load<Cell>(x, entries.indices[entry]) * powers<Cell>(entries.value(entry));
  };
  prefetch_listed(rows, selection);
  for (Size k = 0; k < selection.count; ++k) {
    const Size row = selection.row(k);
    const std::int64_t end = rows.starts[row + 1];
    std::int64_t entry = rows.starts[row];
    Cell even{};
    Cell odd{};
    for (; entry + 8 <= end; entry += 8) {
      prefetch_stream(entries, entry);
      even += (term(entry) + term(entry + 1)) + (term(entry + 2) + term(entry + 3));
      odd += (term(entry + 4) + term(entry + 5)) + (term(entry + 6) + term(entry + 7));
    }
    for (; entry + 1 < end; entry += 2) {
      even += term(entry);
      odd += term(entry + 1);
    }
    if (entry < end) even += term(entry);
    const Cell sum = (even + odd) * common;
    if constexpr (sizeof(Cell) == sizeof(double)) {
      products[k] = sum;
    } else {
      products[k] = sum[0];
      square_products[k] = sum[1];
    }
  }
}

template <class Cell, Values kind>
void accumulate_rows(const Rows& rows, const Entries<kind> entries, const Selection& selection,
                     const double* factors, const double* square_factors, double* sum) {
  const Cell common = powers<Cell>(kind == Values::pattern ? rows.pattern_value : 1.0);
  for (Size k = 0; k < selection.count; ++k) {
    Cell factor;
    if constexpr (sizeof(Cell) == sizeof(double)) {
      factor = common * factors[k];
    } else {
      factor = common * Pair{factors[k], square_factors[k]};
    }
    const auto add = [&](std::int64_t entry) {
      add_to(sum, entries.indices[entry], factor * powers<Cell>(entries.value(entry)));
    };
    const Size row = selection.row(k);
    const std::int64_t end = rows.starts[row + 1];
    std::int64_t entry = rows.starts[row];
    for (; entry + 8 <= end; entry += 8) {
      for (int step = 0; step < 8; ++step) add(entry + step);
    }
    for (; entry + 1 < end; entry += 2) {
      add(entry);
      add(entry + 1);
    }
    if (entry < end) add(entry);
  }
}

// Two rows of the triangle at a time, so that each index is loaded once for both.
template <Values kind>
void add_row_square(const Entries<kind> entries, std::int64_t start, Size length, double weight, Size stride,
                    double* upper) {
  const std::int32_t* indices = entries.indices + start;
  const auto value = [&](Size entry) { return entries.value(start + entry); };
  Size p = 0;
  for (; p + 1 < length; p += 2) {
    double* first = upper + indices[p] * stride;
    double* second = upper + indices[p + 1] * stride;
    const double first_factor = weight * value(p);
    const double second_factor = weight * value(p + 1);
    first[indices[p]] += first_factor * value(p);
    for (Size q = p + 1; q < length; ++q) {
      const std::int32_t column = indices[q];
      const double a = value(q);
      first[column] += first_factor * a;
      second[column] += second_factor * a;
    }
  }
  if (p < length) upper[indices[p] * (stride + 1)] += weight * value(p) * value(p);
}

}  // namespace

void sparse_multiply(const Rows& rows, const Selection& selection, const double* x, double* products,
                     double* square_products) {
  with_entries(rows, [&](const auto entries) {
    if (square_products == nullptr)
      return multiply_rows<double>(rows, entries, selection, x, products, nullptr);
    multiply_rows<Pair>(rows, entries, selection, x, products, square_products);
  });
}

void sparse_accumulate(const Rows& rows, const Selection& selection, const double* factors,
                       const double* square_factors, double* sum) {
  with_entries(rows, [&](const auto entries) {
    if (square_factors == nullptr)
      return accumulate_rows<double>(rows, entries, selection, factors, nullptr, sum);
    accumulate_rows<Pair>(rows, entries, selection, factors, square_factors, sum);
  });
}

void sparse_outer_products(const Rows& rows, const Selection& selection, const double* weights,
                           double* upper) {
  const Size stride = padded(rows.columns);
  prefetch_listed(rows, selection);
  const double common = rows.values == nullptr ? rows.pattern_value : 1;
  with_entries(rows, [&](const auto entries) {
    for (Size k = 0; k < selection.count; ++k) {
      const Size row = selection.row(k);
      const std::int64_t start = rows.starts[row];
      add_row_square(entries, start, rows.starts[row + 1] - start, weights[k] * common * common, stride,
                     upper);
    }
  });
}

}  // namespace svrsqp::kernels
