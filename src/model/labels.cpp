#include "model/labels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <svrsqp/error.hpp>

namespace svrsqp::model {
namespace {

double parse_label(const std::string& text) {
  const char* end = text.data() + text.size();
  double label = 0;
  const auto parsed = std::from_chars(text.data() + (text.starts_with('+') ? 1 : 0), end, label);
  if (parsed.ec == std::errc() && parsed.ptr == end && !text.starts_with("+-")) return label;
  throw InputError(
      fmt::format("the positive label is '{}'; it must be a number, as the data's labels are", text));
}

[[noreturn]] void refuse_third_label(const Dataset& data) {
  const Vector& labels = data.targets();
  const double first = labels[0];
  const double second = *std::find_if(labels.begin(), labels.end(), [&](double v) { return v != first; });
  const auto third =
      std::find_if(labels.begin(), labels.end(), [&](double v) { return v != first && v != second; });
  throw InputError(fmt::format(
      "{}: label {} is a third class, after {} and {}; the logistic loss takes two, or use --positive to fit "
      "one class against the rest",
      data.origin(third - labels.begin()), *third, first, second));
}

// Without branches on the labels, which no predictor could learn.
double default_positive(const Dataset& data) {
  const auto labels = data.targets().array();
  const double low = labels.minCoeff();
  const double high = labels.maxCoeff();
  if ((labels - low).min(high - labels).maxCoeff() > 0) refuse_third_label(data);
  return low < high || high > 0 ? high : 1;
}

}  // namespace

Vector signed_labels(const Dataset& data, const std::optional<std::string>& positive,
                     std::vector<std::string>& warnings) {
  const double chosen = positive ? parse_label(*positive) : default_positive(data);
  const double* labels = data.targets().data();
  Vector signs(data.rows());
  for (Index i = 0; i < signs.size(); ++i) signs[i] = 2 * static_cast<double>(labels[i] == chosen) - 1;
  const double balance = signs.sum() / static_cast<double>(signs.size());
  if (positive && balance == -1) {
    throw InputError(fmt::format("the positive label is {}, but no row has it; the first row's label is {}",
                                 *positive, labels[0]));
  }
  if (std::abs(balance) == 1) {
    warnings.push_back(fmt::format("every row has the label {}, which is taken as the {} class", labels[0],
                                   balance > 0 ? "positive" : "negative"));
  }
  return signs;
}

}  // namespace svrsqp::model
