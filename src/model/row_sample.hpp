#pragma once

#include <vector>

#include "data/division.hpp"

namespace svrsqp::model {

struct SampledEntry {
  Index column;  ///< −1 marks the start of a row
  double value;
};

/// The nonzero entries of some rows that have weight, spread over each rank's first piece. It is collective.
std::vector<SampledEntry> sample_entries(const data::Division& rows, Index most_rows);

}  // namespace svrsqp::model
