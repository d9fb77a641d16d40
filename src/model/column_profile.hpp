#pragma once

#include <svrsqp/dataset.hpp>

#include "data/division.hpp"

namespace svrsqp::model {

/// Where the columns lie and how large they are, over the rows of all ranks.
struct ColumnProfile {
  /// Empty, or what the kernels subtract from each column. It is 0 unless the column is far from 0 beside its
  /// spread. Such a column has an entry in every row, so sparse rows stay sparse.
  Vector centres{};

  Vector magnitudes{};  ///< Each column's largest, after that. Empty means the data set's own
  Vector typical{};     ///< Likewise with outliers set aside, and 1 for a column of zeros
};

/// It is collective, and reads a few rows. If those show a column to centre, it also takes a pass.
ColumnProfile profile_columns(const Dataset& data, const data::Division& rows, bool may_centre);

}  // namespace svrsqp::model
