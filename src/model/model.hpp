#pragma once

#include <svrsqp/model.hpp>

namespace svrsqp::model {

/// Throws std::invalid_argument unless the model's parts agree with each other and its numbers are finite.
void require_sound(const Model& model);

/// True for x1, x2, … and for x0, x1, ….
bool is_numbered(const ColumnNames& names);

/// The model's coefficients for other columns, by name, with 0 for those that it lacks.
struct MatchedCoefficients {
  Vector values;
  std::vector<Index> unmatched;  ///< Positions in `names`
};
MatchedCoefficients match_coefficients(const Model& model, const ColumnNames& names);

}  // namespace svrsqp::model
