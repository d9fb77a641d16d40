#pragma once

#include <memory>
#include <svrsqp/column_names.hpp>
#include <svrsqp/constraints.hpp>
#include <svrsqp/dataset.hpp>

namespace svrsqp::expression {

/// Turns text such as "sum(coef^2) = 1" into constraints on x: the coefficients, then the intercept if there
/// is one. Each row is its left side minus its right. Throws InputError, pointing at the place in the text.
///
/// The result owns its workspace, so it serves one thread at a time.
std::shared_ptr<Constraints> compile(const ConstraintText& constraint, const ColumnNames& names,
                                     bool has_intercept);

}  // namespace svrsqp::expression
