#include "model/model.hpp"

#include <fmt/format.h>

#include <cmath>
#include <svrsqp/error.hpp>

#include "data/columns.hpp"
#include "data/text.hpp"
#include "model/loss.hpp"

namespace svrsqp {
namespace model {

void require_sound(const Model& model) {
  [[maybe_unused]] const LossFunction checked(model);
  const Index count = model.coefficients.size();
  if (count == 0 || model.names.size() != count) {
    throw std::invalid_argument(fmt::format(
        "the model has {} coefficients and {} names; it must have as many of each, and at least one", count,
        model.names.size()));
  }
  if (!model.coefficients.allFinite() || !std::isfinite(model.intercept.value_or(0))) {
    throw std::invalid_argument("the model holds a NaN or an infinity; its coefficients must be finite");
  }
  if (model.schema.features.empty()) return;
  const ColumnNames expected = data::coefficient_names(model.schema);
  bool agree = expected.size() == count;
  for (Index j = 0; agree && j < count; ++j) agree = expected[j] == model.names[j];
  if (!agree) throw std::invalid_argument("the model's names are not those that its schema's features give");
}

bool is_numbered(const ColumnNames& names) {
  const ColumnNames numbered = ColumnNames::numbered(names.size(), names.find("x0") ? 0 : 1);
  for (Index j = 0; j < names.size(); ++j) {
    if (names[j] != numbered[j]) return false;
  }
  return true;
}

MatchedCoefficients match_coefficients(const Model& model, const ColumnNames& names) {
  MatchedCoefficients matched{Vector::Zero(names.size()), {}};
  for (Index j = 0; j < names.size(); ++j) {
    if (const auto column = model.names.find(names[j])) {
      matched.values[j] = model.coefficients[*column];
    } else {
      matched.unmatched.push_back(j);
    }
  }
  return matched;
}

}  // namespace model

Vector start_from(const Model& model, const ColumnNames& names, bool intercept) {
  model::require_sound(model);
  auto [start, unmatched] = model::match_coefficients(model, names);
  if (std::ssize(unmatched) == names.size()) {
    throw std::invalid_argument(
        fmt::format("start is a model that shares no coefficient with the data; its first is {}",
                    data::excerpt(model.names[0])));
  }
  if (intercept) {
    start.conservativeResize(names.size() + 1);
    start[names.size()] = model.intercept.value_or(0);
  }
  return start;
}

}  // namespace svrsqp
