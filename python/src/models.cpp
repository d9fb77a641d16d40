#include <svrsqp/fit.hpp>
#include <svrsqp/predict.hpp>
#include <svrsqp/report.hpp>

#include "data/level_order.hpp"
#include "datasets.hpp"
#include "run.hpp"

namespace svrsqp::python {
namespace {

void add_constraint(ModelSpec& spec, std::string text) { spec.constraints.emplace_back(std::move(text)); }

void set_equalities(ModelSpec& spec, const Array<double, 2>& a, const Array<double>& b) {
  spec.equalities = {to_matrix(a), to_vector(b)};
}

void ask_for_standard_errors(ModelSpec& spec, bool sandwich) {
  spec.standard_errors = sandwich ? Covariance::sandwich : Covariance::model;
}

nb::object standard_errors(const Fit& fitted) {
  const std::optional<StandardErrors>& errors = fitted.standard_errors;
  if (!errors) return nb::none();
  return nb::make_tuple(to_array(errors->coefficients), errors->intercept, errors->notes);
}

Fit fit_model(const Dataset& data, ModelSpec spec, const Model* start, const Settings& settings,
              bool verbose) {
  if (start != nullptr) spec.start = start_from(*start, data.names(), spec.intercept);
  Fit fitted;
  run(settings, verbose, nb::none(), [&](const Options& options) { fitted = fit(data, spec, options); });
  return fitted;
}

nb::tuple ending(const Fit& fitted) {
  const Result& result = fitted.result;
  return nb::make_tuple(to_string(result.status), result.message, result.warnings, result.objective,
                        outer_iterations(result));
}

nb::dict describe_fit(const Fit& fitted) {
  nb::list rows;
  for (const ConstraintRow& row : fitted.constraints) {
    nb::dict entry;
    entry["source"] = row.source;
    entry["row"] = row.row;
    entry["value"] = row.value;
    entry["multiplier"] = row.multiplier;
    entry["active"] = row.active;
    rows.append(entry);
  }
  nb::dict fields = describe(fitted.result);
  fields["constraints"] = rows;
  return fields;
}

std::vector<std::string> coefficient_names(const Model& model) {
  std::vector<std::string> names(model.names.size());
  for (Index j = 0; j < model.names.size(); ++j) names[j] = model.names[j];
  return names;
}

nb::dict feature_levels(const Model& model) {
  nb::dict levels;
  for (const Feature& feature : model.schema.features) levels[nb::cast(feature.name)] = feature.levels;
  return levels;
}

Model with_values(Model model, const Array<double>& coefficients, double intercept) {
  model.coefficients = to_vector(coefficients);
  if (model.intercept || intercept != 0) model.intercept = intercept;
  return model;
}

// The squared loss predicts η itself.
Model predictor(Model model, bool linear) {
  if (linear) model.loss = Loss::squared;
  model.schema.target = model.schema.weights = "";
  return model;
}

// Columns count by position. The data set's targets are all 0, and their scores are of no use.
nb::object predict_rows(const Model& model, const Dataset& data, bool linear) {
  Model plain = predictor(model, linear);
  plain.names = data.names();
  plain.schema = {};
  plain.positive = "0";
  Vector values;
  {
    const nb::gil_scoped_release released;
    values = predict(plain, data).values;
  }
  return to_array(values);
}

nb::tuple predict_table(const Model& model, Table& table, const ColumnRoles& roles, bool linear) {
  Model plain = predictor(model, linear);
  plain.schema.offset = roles.offset;
  plain.schema.exposure = roles.exposure;
  Predictions predictions;
  {
    const nb::gil_scoped_release released;
    predictions = predict(plain, std::move(table.columns));
  }
  return nb::make_tuple(to_array(predictions.values), predictions.warnings);
}

}  // namespace

void bind_models(nb::module_& module) {
  nb::class_<ModelSpec>(module, "ModelSpec")
      .def("__init__",
           [](ModelSpec* spec, std::string_view loss) { new (spec) ModelSpec{.loss = parse_loss(loss)}; })
      .def_rw("tweedie_power", &ModelSpec::tweedie_power)
      .def_rw("huber_threshold", &ModelSpec::huber_threshold)
      .def_rw("l2", &ModelSpec::l2)
      .def_rw("l1", &ModelSpec::l1)
      .def_rw("intercept", &ModelSpec::intercept)
      .def_rw("positive", &ModelSpec::positive)
      .def("ask_for_standard_errors", ask_for_standard_errors, "sandwich"_a)
      .def("add_constraint", add_constraint)
      .def("set_equalities", set_equalities);

  nb::class_<Model>(module, "Model")
      .def_static("load", load_model)
      .def("save", save_model)
      .def("__getstate__", [](const Model& model) { return std::tuple(format_model(model)); })
      .def("__setstate__",
           [](Model* model, const std::tuple<std::string>& state) {
             new (model) Model(parse_model(std::get<0>(state)));
           })
      .def_prop_ro("loss", [](const Model& model) { return to_string(model.loss); })
      .def_ro("tweedie_power", &Model::tweedie_power)
      .def_ro("huber_threshold", &Model::huber_threshold)
      .def_prop_ro("names", coefficient_names)
      .def_prop_ro("coefficients", [](const Model& model) { return to_array(model.coefficients); })
      .def_prop_ro(
          "coefficient_order",
          [](const Model& model) { return data::coefficient_order(model.schema, model.names.size()); })
      .def_ro("intercept", &Model::intercept)
      .def_ro("positive", &Model::positive)
      .def_ro("classes", &Model::classes)
      .def_prop_ro("features", feature_levels)
      .def_prop_ro("drop_first",
                   [](const Model& model) {
                     return std::ranges::any_of(model.schema.features, &Feature::first_dropped);
                   })
      .def_prop_ro("has_text_labels", [](const Model& model) { return !model.schema.labels.empty(); })
      .def_prop_ro("offset", [](const Model& model) { return model.schema.offset; })
      .def_prop_ro("exposure", [](const Model& model) { return model.schema.exposure; })
      .def("with_values", with_values)
      .def("predict_rows", predict_rows)
      .def("predict_table", predict_table);

  nb::class_<Fit>(module, "Fit")
      .def_prop_ro("model", [](const Fit& fitted) { return Model(static_cast<const Model&>(fitted)); })
      .def("standard_errors", standard_errors)
      .def("ending", ending)
      .def("describe", describe_fit)
      .def("summary", [](const Fit& fitted) { return format_summary(fitted); });

  module.def("fit", fit_model, "data"_a, "spec"_a, "start"_a.none(), "settings"_a, "verbose"_a);
}

}  // namespace svrsqp::python
