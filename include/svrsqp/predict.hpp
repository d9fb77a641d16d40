#pragma once

#include <functional>
#include <optional>
#include <string>
#include <svrsqp/model.hpp>
#include <vector>

// A prediction is the fitted mean: for the logistic loss, the probability of the positive label. It is NaN
// for a row that misses a number which the model needs. All these throw InputError for data that does not
// suit the model.
namespace svrsqp {

/// What predicting found. The scores are weighted means over the rows that have a prediction and a target.
/// There are none if the data has no targets, or has some that the model cannot have been fitted to.
struct PredictionSummary {
  Index rows = 0;
  Index scored_rows = 0;
  std::optional<double> accuracy{};  ///< For the logistic loss
  std::optional<double> deviance{};
  std::vector<std::string> warnings{};
};

struct Predictions : PredictionSummary {
  Vector values{};
};

/// Columns and levels are matched by name, so `data` may have others than the training data had.
SVRSQP_API Predictions predict(const Model& model, const Dataset& data);

/// For a table in memory, which needs no target.
SVRSQP_API Predictions predict(const Model& model, std::vector<Column> columns);

/// Reads a data file of any format in bounded memory, and hands its predictions to `take`, a block at a time.
/// Of the options, `format` and `progress` count.
SVRSQP_API PredictionSummary predict_file(const Model& model, const std::string& path,
                                          const std::function<void(const Vector& predictions)>& take,
                                          const ReadOptions& options = {});

/// The same, written as CSV to `output`, which appears whole or not at all; "-" is standard output. Throws
/// std::system_error if writing fails.
SVRSQP_API PredictionSummary write_predictions(const Model& model, const std::string& path,
                                               const std::string& output, const ReadOptions& options = {});

}  // namespace svrsqp
