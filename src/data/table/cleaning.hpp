#pragma once

#include "data/table/make_dataset.hpp"

// The steps that make a table fit to encode, in order. They throw InputError with the place and the cause.
namespace svrsqp::data {

/// Makes each column numeric or text, and ignores features that are empty throughout.
void settle_kinds(Table& table);

/// Afterwards only categorical features and ignored columns miss values.
void handle_missing_values(Table& table, ColumnRoles::Missing policy);

/// Refuses ids, and warns of levels that look like mistakes.
void check_levels(Table& table);

}  // namespace svrsqp::data
