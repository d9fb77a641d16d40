#pragma once

#include <cstddef>
#include <cstdint>

// Products with blocks of rows a_i. Nothing here allocates.
namespace svrsqp::kernels {

using Size = std::ptrdiff_t;

/// Rows of one length: some numbers, then the 16-bit indices of columns that hold 1. See data/coded_rows.hpp.
struct Records {
  const double* values = nullptr;
  const std::int32_t* number_columns = nullptr;
  Size numbers = 0;
  Size symbols = 0;
  Size stride = 0;
};

/// A view of a row-major matrix. It is sparse if it has `starts`; a sparse one without `values` holds
/// `pattern_value` in every stored entry.
struct Rows {
  Size columns = 0;
  const double* values = nullptr;
  const std::int64_t* starts = nullptr;
  const std::int32_t* indices = nullptr;
  double pattern_value = 1;
  Size gap = 0;  ///< Numbers to skip between dense rows, if the view is of some columns only

  /// If set, each stored entry of column j counts as its value less centres[j]. A pattern has none.
  const double* centres = nullptr;

  /// A pattern may instead come in chunks, which `starts` then counts: see data/phrases.hpp. It has no outer
  /// products, and its pairs must be aligned to 16 bytes.
  const std::uint16_t* codes = nullptr;
  const std::uint8_t* owners = nullptr;

  /// A table may instead come as records, which have no outer products either.
  Records records{};

  const double* dense_row(Size row) const { return values + row * (columns + gap); }
  double centre(Size column) const { return centres == nullptr ? 0 : centres[column]; }
  bool is_dense() const { return starts == nullptr && records.values == nullptr; }
};

/// Positions first, …, first + count − 1 of `list`, or those rows themselves if there is no list.
struct Selection {
  Size first = 0;
  Size count = 0;
  const Size* list = nullptr;
  Size upcoming = 0;  ///< How many more positions the caller will ask for next; they may be prefetched

  Size row(Size k) const { return list == nullptr ? first + k : list[first + k]; }
};

/// products[k] = a_k · x
void multiply(const Rows& rows, const Selection& selection, const double* x, double* products);

/// sum += Σ factors[k] a_k
void accumulate(const Rows& rows, const Selection& selection, const double* factors, double* sum);

/// Where two vectors u and v lie in one array of 2n numbers: u_j at j · step and v_j at j · step + offset.
/// Sparse rows interleave them, so that one instruction serves both.
struct PairLayout {
  Size step;
  Size offset;
};
PairLayout pair_layout(const Rows& rows);

/// products[k] = a_k · u and square_products[k] = a_k² · v, with the square taken entry by entry.
void multiply_pair(const Rows& rows, const Selection& selection, const double* pair, double* products,
                   double* square_products);

/// u += Σ factors[k] a_k and v += Σ square_factors[k] a_k²
void accumulate_pair(const Rows& rows, const Selection& selection, const double* factors,
                     const double* square_factors, double* pair);

/// Adds Σ weights[k] a_k a_kᵀ, for weights ≥ 0, to a padded upper triangle (see triangular.hpp).
/// `panel` is scratch space of panel_rows × padded(columns) numbers. Sparse rows may do without it; with it
/// they are treated as dense, which is faster if about a quarter of their entries are stored.
inline constexpr Size panel_rows = 64;
void add_outer_products(const Rows& rows, const Selection& selection, const double* weights, double* panel,
                        double* upper);

}  // namespace svrsqp::kernels
