#include "model/labels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <set>
#include <svrsqp/error.hpp>

#include "data/text.hpp"

namespace svrsqp::model {
namespace {

// As messages show it.
std::string shown_label(const Schema& schema, double target) {
  const std::string label = label_of(schema, target);
  return schema.labels.empty() ? label : data::excerpt(label);
}

std::optional<double> number_in(std::string_view text) {
  const char* end = text.data() + text.size();
  double label = 0;
  const auto parsed = std::from_chars(text.data() + (text.starts_with('+') ? 1 : 0), end, label);
  if (parsed.ec == std::errc() && parsed.ptr == end && !text.starts_with("+-")) return label;
  return std::nullopt;
}

// The target that stands for a label, which is one that no row has if the label is unknown.
double target_of(const Schema& schema, const std::string& label) {
  if (!schema.labels.empty()) {
    return static_cast<double>(std::ranges::find(schema.labels, data::trim(label)) - schema.labels.begin());
  }
  if (const auto number = number_in(label); number && std::isfinite(*number)) return *number;
  throw InputError(fmt::format("the positive label is {}; it must be a number, as the data's labels are",
                               data::excerpt(label)));
}

// Two values are told without branches on the labels, which no predictor could learn.
std::set<double> distinct_targets(const Vector& targets) {
  const double low = targets.minCoeff();
  const double high = targets.maxCoeff();
  if ((targets.array() - low).min(high - targets.array()).maxCoeff() == 0) return {low, high};
  return {targets.begin(), targets.end()};
}

[[noreturn]] void refuse_third_label(const Dataset& data) {
  const Vector& labels = data.targets();
  const Schema& schema = data.schema();
  const double first = labels[0];
  const double second = *std::ranges::find_if(labels, [&](double v) { return v != first; });
  const auto third = std::ranges::find_if(labels, [&](double v) { return v != first && v != second; });
  throw InputError(fmt::format(
      "{}: label {} is a third class, after {} and {}; the logistic loss takes two, or use --positive to fit "
      "one class against the rest{}",
      data.origin(third - labels.begin()), shown_label(schema, *third), shown_label(schema, first),
      shown_label(schema, second), schema.labels.empty() ? ", or another --loss for a quantity" : ""));
}

[[noreturn]] void refuse_absent_label(const Schema& schema, const std::string& positive,
                                      const std::set<double>& targets) {
  constexpr int most_shown = 10;
  std::string labels;
  for (int shown = 0; const double target : targets) {
    labels += (shown == 0 ? "" : ", ") + (shown == most_shown ? "..." : shown_label(schema, target));
    if (shown++ == most_shown) break;
  }
  throw InputError(fmt::format("the positive label is {}, but no row has it; the labels are {}",
                               schema.labels.empty() ? positive : data::excerpt(positive), labels));
}

}  // namespace

bool is_number(std::string_view label) { return number_in(label).has_value(); }

std::string label_of(const Schema& schema, double target) {
  if (schema.labels.empty()) return fmt::format("{}", target + 0.0);  // The sum turns −0 into 0
  if (target >= 0 && target < static_cast<double>(schema.labels.size()) && target == std::floor(target)) {
    return schema.labels[static_cast<std::size_t>(target)];
  }
  throw std::invalid_argument(
      fmt::format("targets holds {}; with schema.labels, each must be an index from 0 to {}", target,
                  schema.labels.size() - 1));
}

Classes find_classes(const Dataset& data, const std::optional<std::string>& positive,
                     std::vector<std::string>& warnings) {
  const Schema& schema = data.schema();
  const std::set<double> targets = distinct_targets(data.targets());
  double chosen = *targets.rbegin();
  if (positive) {
    chosen = target_of(schema, *positive);
    if (!targets.contains(chosen)) refuse_absent_label(schema, *positive, targets);
  } else if (targets.size() > 2) {
    refuse_third_label(data);
  } else if (targets.size() == 1 && schema.labels.empty() && chosen <= 0) {
    chosen = 1;
  }
  if (targets.size() == 1) {
    warnings.push_back(fmt::format("every row has the label {}, which is taken as the {} class",
                                   shown_label(schema, *targets.begin()),
                                   targets.contains(chosen) ? "positive" : "negative"));
  }

  Classes classes{Vector(data.rows()), label_of(schema, chosen), {}};
  const double* labels = data.targets().data();
  for (Index i = 0; i < classes.signs.size(); ++i) {
    classes.signs[i] = 2 * static_cast<double>(labels[i] == chosen) - 1;
  }
  for (const double target : targets) classes.labels.push_back(label_of(schema, target));
  return classes;
}

}  // namespace svrsqp::model
