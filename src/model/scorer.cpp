#include "model/scorer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "data/text.hpp"
#include "model/labels.hpp"

namespace svrsqp::model {

std::string rows_have(Index rows) { return rows == 1 ? "1 row has" : fmt::format("{} rows have", rows); }

Scorer::Scorer(const Model& model, const Schema& schema) : model_(model), schema_(schema), loss_(model) {}

std::optional<double> Scorer::translate(double target) {
  if (model_.loss != Loss::logistic) {
    return schema_.labels.empty() && loss_.admits(target) ? std::optional(target) : std::nullopt;
  }
  if (const auto known = signs_.find(target); known != signs_.end()) return known->second;
  const std::string label = label_of(schema_, target);
  if (label == model_.positive) return signs_[target] = 1;
  if (std::ranges::find(model_.classes, label) != model_.classes.end()) return signs_[target] = -1;
  return std::nullopt;
}

void Scorer::add(const Vector& eta, std::span<const double> targets, std::span<const double> weights) {
  for (Index first = 0; first < std::ssize(targets); first += kernels::block_rows) {
    const Index count = std::min(kernels::block_rows, std::ssize(targets) - first);
    double block_targets[kernels::block_rows] = {};
    double block_weights[kernels::block_rows] = {};
    for (Index k = 0; k < count; ++k) {
      const Index i = first + k;
      if (std::isnan(targets[i])) continue;
      const std::optional<double> target = translate(targets[i]);
      if (!target) refuse(refused_rows_ == 0 ? label_of(schema_, targets[i]) : "", 1);
      const double weight = weights.empty() ? 1 : weights[i];
      if (!target || std::isnan(eta[i]) || std::isnan(weight)) continue;
      block_targets[k] = *target;
      block_weights[k] = weight;
      ++rows_;
      weight_ += weight;
      correct_ += (eta[i] > 0) == (*target > 0) ? weight : 0;
    }
    deviance_ += loss_.deviance(count, eta.data() + first, block_targets, block_weights);
  }
}

void Scorer::refuse(const std::string& label, Index rows) {
  if (refused_rows_ == 0) first_refused_ = label;
  refused_rows_ += rows;
}

void Scorer::report(PredictionSummary& summary) const {
  const bool classifies = model_.loss == Loss::logistic;
  if (refused_rows_ > 0) {
    const std::string rows = rows_have(refused_rows_);
    summary.warnings.push_back(
        classifies
            ? fmt::format("{} a label that training did not, such as {}, so there is no accuracy; the "
                          "model's labels are {}",
                          rows, data::excerpt(first_refused_), data::listing(model_.classes))
            : fmt::format("{} a target that the {} loss does not take, such as {}, so there is no deviance",
                          rows, to_string(model_.loss), data::excerpt(first_refused_)));
  } else if (weight_ > 0) {
    summary.scored_rows = rows_;
    summary.deviance = deviance_ / weight_;
    if (classifies) summary.accuracy = correct_ / weight_;
  }
}

}  // namespace svrsqp::model
