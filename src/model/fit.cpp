#include <fmt/format.h>

#include <chrono>
#include <cmath>
#include <svrsqp/error.hpp>
#include <svrsqp/fit.hpp>
#include <svrsqp/solve.hpp>

#include "data/text.hpp"
#include "model/huber_stages.hpp"
#include "model/inference/standard_errors.hpp"
#include "model/labels.hpp"
#include "model/linear_objective.hpp"
#include "model/model_constraints.hpp"
#include "model/null_model.hpp"
#include "model/separation.hpp"
#include "model/start.hpp"

namespace svrsqp {
namespace {

void require_penalty(std::string_view name, double weight) {
  if (weight >= 0 && std::isfinite(weight)) return;
  throw std::invalid_argument(fmt::format("{} is {}; it must be a finite number, at least 0", name, weight));
}

void require_valid(const ModelSpec& model, Index columns) {
  require_penalty("l2", model.l2);
  require_penalty("l1", model.l1);
  if (model.positive && model.loss != Loss::logistic) {
    throw std::invalid_argument(fmt::format("positive is {}; the {} loss has no classes",
                                            data::excerpt(*model.positive), to_string(model.loss)));
  }
  const Index given = model.start.size();
  if (given != 0 && given != columns && given != columns + (model.intercept ? 1 : 0)) {
    throw std::invalid_argument(fmt::format("start has {} numbers; it must have the {} coefficients{}", given,
                                            columns,
                                            model.intercept ? ", and optionally the intercept" : ""));
  }
}

void require_admitted_targets(const Dataset& data, const model::LossFunction& loss) {
  const Vector& targets = data.targets();
  if (const Schema& schema = data.schema(); !schema.labels.empty()) {
    const auto is_word = [&](double target) { return !model::is_number(model::label_of(schema, target)); };
    const Index row = (std::ranges::find_if(targets, is_word) - targets.begin()) % targets.size();
    throw InputError(fmt::format("{}: the target is {}, but the {} loss needs a number", data.origin(row),
                                 data::excerpt(model::label_of(schema, targets[row])),
                                 to_string(loss.kind())));
  }
  if (loss.admits(targets.minCoeff())) return;
  const Index row =
      std::ranges::find_if(targets, [&](double y) { return !loss.admits(y); }) - targets.begin();
  throw InputError(fmt::format("{}: {}", data.origin(row), loss.objection_to(targets[row])));
}

struct ModelProblem {
  Problem problem;
  std::shared_ptr<model::LinearObjective> objective;
  model::ModelConstraints constraints;
  model::Classes classes;
  std::vector<std::string> warnings;
  bool is_separated = false;  // Known after the solve
};

ModelProblem assemble(const Dataset& data, const ModelSpec& model, model::Recipient recipient) {
  require_valid(model, data.columns());
  ModelProblem built;
  built.warnings = data.summary().warnings;
  const model::LossFunction loss(model);
  Vector targets;
  if (model.loss == Loss::logistic) {
    built.classes = model::find_classes(data, model.positive, built.warnings);
    targets = std::move(built.classes.signs);
  } else {
    require_admitted_targets(data, loss);
  }
  built.objective =
      std::make_shared<model::LinearObjective>(data, std::move(targets), loss, model.l2, model.intercept);
  built.problem.objective = built.objective;
  if (model.l1 > 0) {
    built.problem.l1.setZero(built.objective->dimension());
    built.problem.l1.head(data.columns()).setConstant(model.l1);
  }
  built.constraints = model::ModelConstraints(data, model, built.objective, recipient, built.problem);
  if (model.start.size() > 0) {
    built.problem.start.setZero(built.objective->dimension());
    built.problem.start.head(model.start.size()) = model.start;
  }
  return built;
}

// Solves, and warns if the last steps show separation.
Result solve_and_diagnose(ModelProblem& built, const Dataset& data, const ModelSpec& model, Options options) {
  if (model.loss == Loss::huber && options.method == Method::automatic && model.start.size() == 0) {
    return model::solve_huber_in_stages(built.problem, *built.objective, options);
  }
  if (!model::may_separate(*built.objective, model.l2 > 0 || model.l1 > 0))
    return solve(built.problem, options);
  model::SeparationWatch watch;
  options.callback = [&, callback = options.callback](const Iteration& iteration, const Vector& x) {
    watch.observe(x, iteration.stationarity);
    return callback ? callback(iteration, x) : Action::proceed;
  };
  Result result = solve(built.problem, options);
  if (result.status != Status::converged) return result;
  if (auto warning = watch.warning(*built.objective, data.names(), !built.constraints.empty())) {
    result.warnings.push_back(*warning);
    built.is_separated = true;
  }
  return result;
}

}  // namespace

Problem make_problem(const Dataset& data, const ModelSpec& model) {
  return assemble(data, model, model::Recipient::caller).problem;
}

Fit fit(const Dataset& data, const ModelSpec& model, const Options& options) {
  const auto start = std::chrono::steady_clock::now();
  const bool automatic = options.method == Method::automatic;
  ModelProblem built = assemble(
      data, model, automatic ? model::Recipient::default_method : model::Recipient::published_method);
  if (automatic && model.start.size() == 0) {
    Vector origin = Vector::Zero(built.objective->dimension());
    if (model.intercept) origin[data.columns()] = model::null_intercept(*built.objective);
    built.problem.start = model::default_start(built.problem, std::move(origin));
  }
  Options tightened = options;
  if (automatic && options.tol > 0) tightened.tol *= model::tolerance_factor(*built.objective);
  Result result = solve_and_diagnose(built, data, model, tightened);
  result.warnings.insert(result.warnings.begin(), built.warnings.begin(), built.warnings.end());

  Fit fitted;
  fitted.loss = model.loss;
  fitted.tweedie_power = model.tweedie_power;
  fitted.huber_threshold = model.huber_threshold;
  fitted.positive = std::move(built.classes.positive);
  fitted.classes = std::move(built.classes.labels);
  fitted.schema = data.schema();
  fitted.names = data.names();
  fitted.coefficients = result.x.head(data.columns());
  if (model.intercept) fitted.intercept = result.x[data.columns()];
  fitted.constraints = built.constraints.rows(result);
  fitted.result = std::move(result);
  fitted.result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  if (model.standard_errors) {
    fitted.standard_errors = model::standard_errors(
        {model, built.problem, *built.objective, fitted.result, tightened.tol, built.is_separated},
        *model.standard_errors);
  }
  return fitted;
}

}  // namespace svrsqp
