#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <svrsqp/predict.hpp>

#include "model/loss.hpp"

namespace svrsqp::model {

/// "1 row has" or "2 rows have", to begin a warning.
std::string rows_have(Index rows);

/// Adds up a model's accuracy and deviance over blocks of rows.
class Scorer {
 public:
  /// `schema` says what the targets stand for. Both must outlive the scorer.
  Scorer(const Model& model, const Schema& schema);

  /// A row with a NaN is skipped. `targets` and `weights` may be empty.
  void add(const Vector& eta, std::span<const double> targets, std::span<const double> weights);

  /// Notes rows whose target the model cannot be scored on.
  void refuse(const std::string& label, Index rows);

  /// Fills in the scores, or a warning.
  void report(PredictionSummary& summary) const;

 private:
  /// The target as the loss takes it, if it does.
  std::optional<double> translate(double target);

  const Model& model_;
  const Schema& schema_;
  LossFunction loss_;
  std::map<double, double> signs_;  // Of the known labels met so far

  Index rows_ = 0;
  double weight_ = 0;
  double correct_ = 0;
  double deviance_ = 0;
  Index refused_rows_ = 0;
  std::string first_refused_;
};

}  // namespace svrsqp::model
