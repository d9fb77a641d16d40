#pragma once

#include <algorithm>
#include <memory>
#include <svrsqp/dataset.hpp>

#include "kernels/parallel.hpp"
#include "kernels/rows.hpp"
#include "model/column_profile.hpp"

namespace svrsqp::model {

/// Multiply-adds for an average row's gradient and outer product, counting a vector instruction as one.
struct RowCosts {
  /// `pairs` is the mean number of products of two stored entries.
  RowCosts(Index columns, double entries, double pairs, bool is_dense);

  double curvature() const { return gradient + outer_product; }

  double gradient;
  double outer_product;
  bool wants_panel;  ///< True if outer products are cheaper through a dense panel
};

inline double entries_per_row(const Dataset& data) {
  return static_cast<double>(data.stored_entries()) / static_cast<double>(data.rows());
}

/// A data set's rows as the kernels see them, and how work on them is divided.
class Design {
 public:
  /// With a profile, the kernels see its columns centred.
  explicit Design(Dataset data, std::shared_ptr<const ColumnProfile> profile = nullptr);

  const Dataset& data() const { return data_; }
  const kernels::Rows& rows() const { return rows_; }
  Index row_count() const { return row_count_; }
  Index columns() const { return rows_.columns; }
  const Vector& column_magnitudes() const;

  const RowCosts& costs() const { return costs_; }
  double gradient_cost() const { return costs_.gradient; }
  double curvature_cost() const { return costs_.curvature(); }
  bool wants_panel() const { return costs_.wants_panel; }

  /// The quickest form for products with `count` rows: `rows()`, or their spelling in phrases. That has more
  /// columns: a vector is `spread` over them before a product, and a sum is `fold`ed back after one. Each
  /// column holds `cells` numbers, 2 for a pair.
  const kernels::Rows& quickest_rows(Index count) const;
  void spread(double* vector, Index cells) const;
  void fold(double* sum, Index cells) const;

  /// Every row, in order.
  kernels::Selection all() const { return {.count = row_count()}; }

  /// Calls visit(block) on one part's share of the selection, in blocks that stay in the first-level cache.
  template <class Visit>
  void for_each_block(const kernels::Selection& selection, int part, int parts, const Visit& visit) const {
    const Index end = share_start(selection, part + 1, parts);
    for (Index first = share_start(selection, part, parts); first < end; first += block_rows_) {
      const Index count = std::min(block_rows_, end - first);
      visit(kernels::Selection{first, count, selection.list, end - first - count});
    }
  }

  /// Calls visit(column, value) for each stored entry of a row, as the data has it.
  template <class Visit>
  void for_each_entry(Index row, const Visit& visit) const {
    if (rows_.is_dense()) {
      for (Index j = 0; j < columns(); ++j) visit(j, rows_.values[row * columns() + j]);
      return;
    }
    for (std::int64_t entry = rows_.starts[row]; entry < rows_.starts[row + 1]; ++entry) {
      visit(Index{rows_.indices[entry]}, rows_.values == nullptr ? rows_.pattern_value : rows_.values[entry]);
    }
  }

  /// The same as the kernels see it.
  template <class Visit>
  void for_each_centred_entry(Index row, const Visit& visit) const {
    for_each_entry(row, [&](Index j, double value) { visit(j, value - rows_.centre(j)); });
  }

 private:
  Index share_start(const kernels::Selection& selection, int part, int parts) const;

  Dataset data_;
  std::shared_ptr<const ColumnProfile> profile_;  // Null unless some column is centred
  kernels::Rows rows_;
  kernels::Rows spelt_;  // No columns unless there are phrases
  Index row_count_;
  RowCosts costs_;
  Index block_rows_;
};

}  // namespace svrsqp::model
