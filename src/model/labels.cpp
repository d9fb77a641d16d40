#include "model/labels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <set>
#include <svrsqp/error.hpp>

#include "data/division.hpp"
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

// Those of all ranks, unless there are more than `enough`. Two values are told without branches on the
// labels, which no predictor could learn.
std::set<double> distinct_targets(const data::Division& rows, std::size_t enough) {
  std::set<double> own;
  rows.ranks.together([&] {
    rows.for_each_piece(data::Detail::targets, [&](const Dataset& piece) {
      const Vector& targets = piece.targets();
      const double low = targets.minCoeff();
      const double high = targets.maxCoeff();
      if (own.size() <= enough) own.insert({low, high});
      if ((targets.array() - low).min(high - targets.array()).maxCoeff() == 0) return;
      for (Index i = 0; i < targets.size() && own.size() <= enough; ++i) own.insert(targets[i]);
    });
  });
  const std::vector<double> all = rows.ranks.join(std::vector(own.begin(), own.end()));
  return {all.begin(), all.end()};
}

// Calls visit(piece, row) for each of the first rows with a target that is not yet in `seen`, and adds it,
// until there are three.
template <class Visit>
void meet_three_labels(const data::Division& rows, std::vector<double>& seen, const Visit& visit) {
  rows.for_each_piece(data::Detail::targets, [&](const Dataset& piece) {
    for (Index i = 0; i < piece.rows() && seen.size() < 3; ++i) {
      if (std::ranges::count(seen, piece.targets()[i]) > 0) continue;
      seen.push_back(piece.targets()[i]);
      visit(piece, i);
    }
  });
}

// The first two labels of all are among each rank's own first few, and the lowest rank with another has the
// first row of a third.
void refuse_third_label(const Dataset& data, const data::Division& rows) {
  std::vector<double> seen;
  rows.ranks.together([&] { meet_three_labels(rows, seen, [](const Dataset& /*piece*/, Index /*row*/) {}); });
  seen = rows.ranks.join(std::move(seen));
  seen = {seen[0], *std::ranges::find_if(seen, [&](double label) { return label != seen[0]; })};
  const Schema& schema = data.schema();
  rows.ranks.together([&] {
    meet_three_labels(rows, seen, [&](const Dataset& piece, Index row) {
      throw InputError(fmt::format(
          "{}: label {} is a third class, after {} and {}; the logistic loss takes two, or use --positive to "
          "fit one class against the rest{}",
          piece.origin(row), shown_label(schema, seen[2]), shown_label(schema, seen[0]),
          shown_label(schema, seen[1]), schema.labels.empty() ? ", or another --loss for a quantity" : ""));
    });
  });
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
  const data::Division rows = data::division_of(data);
  const std::set<double> targets = distinct_targets(rows, positive ? SIZE_MAX : 2);
  double chosen = *targets.rbegin();
  if (positive) {
    chosen = target_of(schema, *positive);
    if (!targets.contains(chosen)) refuse_absent_label(schema, *positive, targets);
  } else if (targets.size() > 2) {
    refuse_third_label(data, rows);
  } else if (targets.size() == 1 && schema.labels.empty() && chosen <= 0) {
    chosen = 1;
  }
  if (targets.size() == 1) {
    warnings.push_back(fmt::format("every row has the label {}, which is taken as the {} class",
                                   shown_label(schema, *targets.begin()),
                                   targets.contains(chosen) ? "positive" : "negative"));
  }

  Classes classes{chosen, label_of(schema, chosen), {}};
  for (const double target : targets) classes.labels.push_back(label_of(schema, target));
  return classes;
}

Vector signs_of(const Vector& targets, double positive) {
  Vector signs(targets.size());
  const double* labels = targets.data();
  for (Index i = 0; i < signs.size(); ++i) signs[i] = 2 * static_cast<double>(labels[i] == positive) - 1;
  return signs;
}

Index count_rows_with(const Dataset& data, double target) {
  const data::Division rows = data::division_of(data);
  Index count = 0;
  rows.ranks.together([&] {
    rows.for_each_piece(data::Detail::targets,
                        [&](const Dataset& piece) { count += (piece.targets().array() == target).count(); });
  });
  return rows.ranks.sum(count);
}

}  // namespace svrsqp::model
