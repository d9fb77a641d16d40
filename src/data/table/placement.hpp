#pragma once

#include <span>
#include <svrsqp/dataset.hpp>
#include <vector>

#include "data/row_origins.hpp"

// From a table's columns to a data set's rows.
namespace svrsqp::data {

/// Where one feature's values go.
struct Placement {
  static constexpr std::int32_t nowhere = -1;

  Placement(Column values, std::vector<std::int32_t> columns);

  Column column;                     ///< Without missing values
  std::vector<std::int32_t> places;  ///< The data set's column for each code, or the one for a number
  Index entries = 0;                 ///< The rows in which it is not zero
};

Index count_entries(std::span<const Placement> features);

/// Both give the columns' memory back as they go, so that the data is not held twice.
SparseRows place_sparse(std::vector<Placement> features, Index rows, Index width);
Matrix place_dense(std::vector<Placement> features, Index rows, Index width);

/// offset + log(exposure) from numeric columns, either of which may be null. It is NaN where one is missing.
/// Throws InputError for an exposure that is not positive.
std::vector<double> total_offsets(const Column* offset, const Column* exposure, const RowOrigins& origins);

}  // namespace svrsqp::data
