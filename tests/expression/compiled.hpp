#pragma once

#include <memory>
#include <string>
#include <svrsqp/error.hpp>
#include <vector>

#include "expression/chain.hpp"
#include "expression/compile.hpp"

namespace svrsqp::expression {

/// One empty row with these columns.
inline Dataset blank_data(const ColumnNames& names, const Schema& schema = {}) {
  return {SparseRows{.columns = names.size(), .starts = {0, 0}}, Vector::Zero(1), names, {.schema = schema}};
}

inline std::vector<Link> links_of(const ConstraintText& text, Scope scope) { return compile(text, scope); }

/// A constraint, with its outputs as return values.
struct Compiled {
  std::shared_ptr<Constraints> constraints;

  explicit Compiled(const std::string& text, const ColumnNames& names = ColumnNames::numbered(3),
                    bool has_intercept = false)
      : Compiled(text, Scope(blank_data(names), has_intercept)) {}

  Compiled(const std::string& text, const Scope& scope) : constraints(make_chain(links_of(text, scope))) {}

  Constraints* operator->() const { return constraints.get(); }

  std::vector<std::string> names() const {
    std::vector<std::string> result(constraints->count());
    for (Index i = 0; i < constraints->count(); ++i) result[i] = constraints->name(i);
    return result;
  }

  Vector values(const Vector& x) const {
    Vector result(constraints->count());
    constraints->evaluate(x, result);
    return result;
  }

  Matrix jacobian(const Vector& x) const {
    Matrix result = Matrix::Zero(constraints->count(), x.size());
    constraints->jacobian(x, result);
    return result;
  }

  Matrix curvature(const Vector& x, const Vector& multipliers) const {
    Matrix result = Matrix::Zero(x.size(), x.size());
    constraints->add_curvature(x, multipliers, result);
    return result;
  }
};

inline Vector point(const std::vector<double>& entries) {
  return Eigen::Map<const Vector>(entries.data(), std::ssize(entries));
}

/// The message with which a constraint is refused.
inline std::string refusal(const ConstraintText& text, const Scope& scope) {
  try {
    links_of(text, scope);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

inline std::string refusal(const ConstraintText& text, const ColumnNames& names = ColumnNames::numbered(3)) {
  return refusal(text, Scope(blank_data(names), false));
}

inline std::string repeated(const std::string& text, int count) {
  std::string result;
  for (int i = 0; i < count; ++i) result += text;
  return result;
}

}  // namespace svrsqp::expression
