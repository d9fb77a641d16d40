#include "model/inference/notes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "data/text.hpp"
#include "expression/names.hpp"

namespace svrsqp::model {
namespace {

std::string first_few_names(const Dataset& data, const std::vector<Index>& variables) {
  constexpr std::size_t most = 4;
  std::vector<std::string> names;
  for (const Index j : std::span(variables).first(std::min(most, variables.size()))) {
    names.push_back(j < data.columns() ? data::excerpt(data.names()[j]) : "the intercept");
  }
  return fmt::format("{}{}", fmt::join(names, ", "),
                     variables.size() > most ? fmt::format(" and {} more", variables.size() - most) : "");
}

// The first categorical column with all its levels among the variables, as a constraint would spell it.
std::string column_to_sum(const Dataset& data, const std::vector<Index>& variables) {
  for (const Feature& feature : data.schema().features) {
    const auto is_listed = [&](const std::string& level) {
      const auto j = data.names().find(fmt::format("{}[{}]", feature.name, level));
      return j && std::ranges::binary_search(variables, *j);
    };
    if (feature.levels.empty() || !std::ranges::all_of(feature.levels, is_listed)) continue;
    return data::escape(expression::spell_column(feature.name));
  }
  return "COLUMN";
}

}  // namespace

std::vector<std::string> conditions_of_errors(const Terms& terms, const ModelSpec& model,
                                              const ActiveConstraints& active) {
  std::vector<std::string> notes;
  if (active.inequalities > 0) {
    notes.push_back(fmt::format(
        "the standard errors are conditional on the {} that bind{} here, treated as exact; other data could "
        "bind others, so the intervals may be too narrow",
        active.inequalities == 1 ? "inequality" : fmt::format("{} inequalities", active.inequalities),
        active.inequalities == 1 ? "s" : ""));
  }
  if (active.depends_on_data) {
    notes.emplace_back(
        "the standard errors are conditional on the rows and groups in mean(prediction): they leave out that "
        "another sample would give another constraint");
  }
  if (model.l2 > 0) {
    notes.emplace_back(
        "the standard errors are conditional on the l2 penalty: they give the spread of the shrunken "
        "coefficients, not their bias, and what only the penalty identifies looks certain");
  }
  if (model.l1 > 0) {
    notes.emplace_back(
        "the standard errors are conditional on the l1 penalty's choice of coefficients and their signs: "
        "they "
        "leave out that choice and the penalty's bias, so they are no test of significance");
  }
  if (!terms.weights().are_whole) {
    notes.push_back(fmt::format(
        "the standard errors take the weights for counts of rows, {:.6g} in all, though some are not whole "
        "numbers; scaling the weights changes the errors",
        terms.total_weight()));
  }
  return notes;
}

std::string note_on_unidentified(const Dataset& data, const std::vector<Index>& variables) {
  const bool has_dropped = std::ranges::any_of(data.schema().features, &Feature::first_dropped);
  return fmt::format(
      "not identified, so without a standard error: {}. Other values would fit as well, or nearly. {}Remove "
      "or constrain a column that is constant or a combination of others to six digits. For times and powers "
      "of a year, subtract an origin first",
      first_few_names(data, variables),
      has_dropped ? ""
                  : fmt::format("For a categorical column, use --drop-first or a zero sum over its levels, "
                                "as in 'sum({}[*]) = 0'. ",
                                column_to_sum(data, variables)));
}

std::string note_on_separated(const Dataset& data, const std::vector<Index>& variables) {
  return fmt::format(
      "separation may leave these without a finite estimate, so they have no standard error: {}",
      first_few_names(data, variables));
}

}  // namespace svrsqp::model
