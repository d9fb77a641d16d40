#include <fmt/format.h>

#include <cmath>
#include <svrsqp/error.hpp>
#include <svrsqp/predict.hpp>
#include <svrsqp/result.hpp>

#include "data/row_stream.hpp"
#include "data/text.hpp"
#include "model/design.hpp"
#include "model/model.hpp"
#include "model/scorer.hpp"

namespace svrsqp {
namespace {

std::span<const double> span_of(const Vector& values) {
  return {values.data(), static_cast<std::size_t>(values.size())};
}

// One warning for each column.
void warn_of_unseen_levels(std::span<const UnseenValue> unseen, std::vector<std::string>& warnings) {
  constexpr std::size_t most_shown = 10;
  while (!unseen.empty()) {
    Index rows = 0;
    std::string levels;
    std::size_t k = 0;
    for (; k < unseen.size() && unseen[k].column == unseen[0].column; ++k) {
      rows += unseen[k].rows;
      if (k < most_shown) levels += fmt::format(", {} ({})", data::excerpt(unseen[k].value), unseen[k].rows);
    }
    warnings.push_back(fmt::format("column {}: {} a level unseen in training, which counts as 0: {}{}",
                                   data::excerpt(unseen[0].column), model::rows_have(rows), levels.substr(2),
                                   k > most_shown ? ", ..." : ""));
    unseen = unseen.subspan(k);
  }
}

/// Turns blocks of rows into predictions, and keeps what there is to say about them.
class BlockPredictor {
 public:
  /// `schema` says what the targets stand for.
  BlockPredictor(const Model& model, const Schema& schema)
      : model_(model), loss_(model), scorer_(model, schema) {}

  /// From each row's a · coef. The spans may be empty.
  Vector predict(Vector eta, std::span<const double> offsets, std::span<const double> targets,
                 std::span<const double> weights) {
    eta.array() += model_.intercept.value_or(0);
    if (!offsets.empty()) eta += Vector::Map(offsets.data(), eta.size());
    scorer_.add(eta, targets, weights);
    for (double& value : eta) value = loss_.mean(value);
    rows_ += eta.size();
    return eta;
  }

  Vector predict(const EncodedRows& block, const std::function<std::string(Index row)>& origin) {
    const SparseRows& rows = block.features;
    Vector products = Vector::Zero(block.rows());
    if (!rows.values.empty()) {
      kernels::multiply({rows.columns, rows.values.data(), rows.starts.data(), rows.indices.data()},
                        {.count = block.rows()}, model_.coefficients.data(), products.data());
    }
    for (Index i = 0; i < block.rows(); ++i) {
      if (!block.incomplete[i]) continue;
      products[i] = undefined;
      if (incomplete_rows_++ == 0) first_incomplete_ = origin(i);
    }
    return predict(std::move(products), block.offsets, block.targets, block.weights);
  }

  /// The last block has the totals of what was unseen.
  PredictionSummary finish(const EncodedRows& last, std::vector<std::string> warnings) {
    PredictionSummary summary{.rows = rows_, .warnings = std::move(warnings)};
    if (incomplete_rows_ > 0) {
      summary.warnings.push_back(fmt::format("{} a missing number, and so no prediction; the first is {}",
                                             model::rows_have(incomplete_rows_), first_incomplete_));
    }
    warn_of_unseen_levels(last.unseen_levels, summary.warnings);
    for (const UnseenValue& label : last.unseen_labels) scorer_.refuse(label.value, label.rows);
    scorer_.report(summary);
    return summary;
  }

 private:
  const Model& model_;
  model::LossFunction loss_;
  model::Scorer scorer_;
  Index rows_ = 0;
  Index incomplete_rows_ = 0;
  std::string first_incomplete_;
};

Predictions predict_columns(const Model& model, std::vector<Column> columns,
                            const std::function<std::string(Index row)>& origin) {
  Schema schema = model.schema;
  for (Index j = 0; model.schema.features.empty() && j < model.names.size(); ++j) {
    schema.features.push_back({model.names[j]});
  }
  const EncodedRows rows = encode_rows(std::move(columns), schema);
  BlockPredictor predictor(model, schema);
  Vector values = predictor.predict(rows, origin);
  return {predictor.finish(rows, {}), std::move(values)};
}

// The columns that the model's schema names, as the table had them. A data set's own target and weights
// count, whatever their names.
std::vector<Column> columns_for(const Schema& schema, const Dataset& data) {
  std::vector<Column> columns;
  const auto add = [&](const std::string& name, const std::string& source, bool needed) {
    if (name.empty() || std::ranges::find(columns, name, &Column::name) != columns.end()) return;
    if (std::optional<Column> column = data.column(source.empty() ? name : source)) {
      columns.emplace_back(*std::move(column)).name = name;
    } else if (needed) {
      throw InputError(fmt::format("the data has no column {}, which the model needs", data::excerpt(name)));
    }
  };
  for (const Feature& feature : schema.features) add(feature.name, {}, true);
  add(schema.offset, {}, true);
  add(schema.exposure, {}, true);
  add(schema.target, data.schema().target, false);
  add(schema.weights, data.schema().weights, false);
  return columns;
}

// A LIBSVM file leaves out columns that are 0 throughout, so only named columns can be missed.
void require_columns(const Model& model, const Dataset& data) {
  const bool numbered = model::is_numbered(model.names) && model::is_numbered(data.names());
  for (Index j = 0; !numbered && j < model.names.size(); ++j) {
    if (data.names().find(model.names[j])) continue;
    throw InputError(
        fmt::format("the data has no column {}, which the model needs", data::excerpt(model.names[j])));
  }
  if (data.offsets().size() == 0 && !(model.schema.offset + model.schema.exposure).empty()) {
    throw InputError("the data has no offsets, but the model was fitted with an offset or an exposure");
  }
}

}  // namespace

Predictions predict(const Model& model, const Dataset& data) {
  model::require_sound(model);
  if (!model.schema.features.empty() && !data.schema().columns.empty()) {
    return predict_columns(model, columns_for(model.schema, data),
                           [&](Index row) { return data.origin(row); });
  }
  require_columns(model, data);
  const auto [coefficients, unmatched] = model::match_coefficients(model, data.names());
  const model::Design design(data);
  Vector products(data.rows());
  kernels::multiply(design.rows(), design.all(), coefficients.data(), products.data());

  BlockPredictor predictor(model, data.schema());
  Vector values = predictor.predict(std::move(products), span_of(data.offsets()), span_of(data.targets()),
                                    span_of(data.weights()));
  std::vector<std::string> warnings;
  if (!unmatched.empty()) {
    warnings.push_back(fmt::format("the model lacks {} of the data's columns, such as {}; they are skipped",
                                   unmatched.size(), data::excerpt(data.names()[unmatched.front()])));
  }
  return {predictor.finish({}, std::move(warnings)), std::move(values)};
}

Predictions predict(const Model& model, std::vector<Column> columns) {
  model::require_sound(model);
  return predict_columns(model, std::move(columns), [](Index row) { return fmt::format("row {}", row + 1); });
}

PredictionSummary predict_file(const Model& model, const std::string& path,
                               const std::function<void(const Vector& predictions)>& take,
                               const ReadOptions& options) {
  model::require_sound(model);
  const std::unique_ptr<data::RowStream> stream = data::open_rows(path, model.schema, model.names, options);
  BlockPredictor predictor(model, model.schema);
  EncodedRows block;
  while (stream->next(block)) take(predictor.predict(block, [&](Index row) { return stream->origin(row); }));
  return predictor.finish(block, stream->warnings());
}

}  // namespace svrsqp
