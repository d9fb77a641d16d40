#include <fmt/format.h>

#include <chrono>
#include <cmath>
#include <svrsqp/error.hpp>
#include <svrsqp/fit.hpp>

#include "data/columns.hpp"
#include "data/text.hpp"
#include "model/centring.hpp"
#include "model/collinear_columns.hpp"
#include "model/fit_identity.hpp"
#include "model/huber_stages.hpp"
#include "model/inference/standard_errors.hpp"
#include "model/labels.hpp"
#include "model/model_constraints.hpp"
#include "model/null_model.hpp"
#include "model/separation.hpp"
#include "model/start.hpp"
#include "solver/divided/divided_objective.hpp"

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

// Throws for the first row of all whose target `is_bad`, with what `objection` says of it.
template <class Test, class Objection>
void refuse_first_target(const Dataset& data, const Test& is_bad, const Objection& objection) {
  const data::Division rows = data::division_of(data);
  rows.ranks.together([&] {
    rows.for_each_piece(data::Detail::targets, [&](const Dataset& piece) {
      const Vector& targets = piece.targets();
      const Index row = std::ranges::find_if(targets, is_bad) - targets.begin();
      if (row < targets.size())
        throw InputError(fmt::format("{}: {}", piece.origin(row), objection(targets[row])));
    });
  });
}

// Their indices, which are the targets, are then their values.
bool are_false_and_true(const std::vector<std::string>& labels) {
  return labels.size() == 2 && data::truth_value(labels[0]) == 0 && data::truth_value(labels[1]) == 1;
}

void require_admitted_targets(const Dataset& data, const model::LossFunction& loss) {
  if (const Schema& schema = data.schema(); !schema.labels.empty() && !are_false_and_true(schema.labels)) {
    const auto objection = [&](double target) {
      return fmt::format("the target is {}, but the {} loss needs a number",
                         data::excerpt(model::label_of(schema, target)), to_string(loss.kind()));
    };
    refuse_first_target(
        data, [&](double y) { return !model::is_number(model::label_of(schema, y)); }, objection);
    refuse_first_target(data, [](double /*y*/) { return true; }, objection);
  }
  refuse_first_target(
      data, [&](double y) { return !loss.admits(y); }, [&](double y) { return loss.objection_to(y); });
}

struct ModelProblem {
  Problem problem;
  std::shared_ptr<model::Terms> terms;
  model::ModelConstraints constraints;
  model::Centring centring;
  model::Classes classes;
  std::vector<std::string> warnings;
  bool is_separated = false;  // Known after the solve
};

ModelProblem assemble(const Dataset& data, const ModelSpec& model, model::Recipient recipient) {
  require_valid(model, data.columns());
  ModelProblem built;
  built.warnings = data.summary().warnings;
  model::TermRules rules{model::LossFunction(model), std::nullopt, model.l2, model.intercept};
  if (model.loss == Loss::logistic) {
    built.classes = model::find_classes(data, model.positive, built.warnings);
    rules.positive = built.classes.positive_target;
  } else {
    require_admitted_targets(data, rules.loss);
  }
  built.terms = model::make_terms(data, rules);
  if (recipient == model::Recipient::default_method) built.terms->centre_columns();

  if (model.l1 > 0) {
    built.problem.l1.setZero(built.terms->dimension());
    built.problem.l1.head(data.columns()).setConstant(model.l1);
  }
  built.constraints = model::ModelConstraints(data, model, built.terms, recipient, built.problem);
  std::ranges::copy(built.constraints.warnings(), std::back_inserter(built.warnings));
  built.centring = model::Centring(built.terms->centres());
  built.problem.objective = built.terms;
  if (!data.is_whole()) {
    built.problem.objective =
        std::make_shared<solver::DividedObjective>(built.terms, built.terms->ranks(), built.terms.get());
  }
  if (model.start.size() > 0) {
    Vector start = Vector::Zero(built.terms->dimension());
    start.head(model.start.size()) = model.start;
    built.problem.start = built.centring.to_solver(std::move(start));
  }
  return built;
}

// Each solve saves its iterates in the store, if there is one.
model::StageSolver journaled_solver(ModelProblem& built, const model::CheckpointStore* store,
                                    const ModelSpec& model, const Options& options) {
  model::FitIdentity identity;
  if (store != nullptr) identity = model::identify(*built.terms, built.constraints.groups(), model, options);
  if (store != nullptr && store->resume)
    model::require_same_fit(store->name, store->resume->identity, identity);
  return [&built, store, identity](int stage, const solver::RunState* from, const Options& stage_options) {
    solver::Journal journal{from};
    if (store != nullptr && store->save) {
      journal.save = [&](solver::RunState state) {
        store->save({identity, stage, built.centring.to_user(std::move(state))});
      };
    }
    return solver::solve_with(journal, built.problem, stage_options);
  };
}

// Solves, and warns if the last steps show separation. `resume` may be null.
Result solve_and_diagnose(ModelProblem& built, const ModelSpec& model, Options options,
                          const model::Checkpoint* resume, const model::StageSolver& solve_stage) {
  if (options.method == Method::automatic) {
    if (auto conflict = built.constraints.conflict_among_means(built.problem, *built.terms, options)) {
      options.epochs = 0;  // The result describes the start
      Result result = solve_stage(0, nullptr, options);
      result.status = Status::infeasible;
      result.message = std::move(*conflict);
      return result;
    }
  }
  if (model.loss == Loss::huber && options.method == Method::automatic) {
    return model::solve_huber_in_stages(built.problem, *built.terms, options, model.start.size() > 0, resume,
                                        solve_stage);
  }
  const solver::RunState* from = resume != nullptr ? &resume->state : nullptr;
  if (!model::may_separate(*built.terms, model.l2 > 0 || model.l1 > 0)) return solve_stage(0, from, options);
  model::SeparationWatch watch;
  options.callback = [&, callback = options.callback](const Iteration& iteration, const Vector& x) {
    watch.observe(x, iteration.stationarity);
    return callback ? callback(iteration, x) : Action::proceed;
  };
  Result result = solve_stage(0, from, options);
  if (result.status != Status::converged) return result;
  if (auto warning = watch.warning(*built.terms, !built.constraints.empty())) {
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
  return model::fit_with(nullptr, data, model, options);
}

Fit model::fit_with(const CheckpointStore* store, const Dataset& data, const ModelSpec& model,
                    const Options& options) {
  const auto start = std::chrono::steady_clock::now();
  require_same_settings(data::division_of(data).ranks, model, options);
  const bool automatic = options.method == Method::automatic;
  ModelProblem built = assemble(
      data, model, automatic ? model::Recipient::default_method : model::Recipient::published_method);
  if (automatic && model.start.size() == 0) {
    Vector origin = Vector::Zero(built.terms->dimension());
    if (model.intercept) origin[data.columns()] = model::null_intercept(*built.terms);
    built.problem.start = model::default_start(built.problem, std::move(origin));
  }
  Options centred = options;
  if (options.callback && !built.centring.is_identity()) {
    centred.callback = [&](const Iteration& iteration, const Vector& x) {
      return options.callback(iteration, built.centring.to_user(x));
    };
  }
  std::optional<Checkpoint> resume = store != nullptr ? store->resume : std::nullopt;
  if (resume) resume->state = built.centring.to_solver(std::move(resume->state));
  Result result = solve_and_diagnose(built, model, centred, resume ? &*resume : nullptr,
                                     journaled_solver(built, store, model, options));
  if (automatic) model::doubt_wide_fit(*built.terms, *built.problem.objective, model.l2, options.tol, result);
  result.warnings.insert(result.warnings.begin(), built.warnings.begin(), built.warnings.end());

  Fit fitted;
  fitted.loss = model.loss;
  fitted.tweedie_power = model.tweedie_power;
  fitted.huber_threshold = model.huber_threshold;
  fitted.positive = std::move(built.classes.positive);
  fitted.classes = std::move(built.classes.labels);
  fitted.schema = data.schema();
  if (model.loss != Loss::logistic) fitted.schema.labels.clear();
  fitted.names = data.names();
  fitted.constraints = built.constraints.rows(result);
  result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  if (resume) result.seconds += resume->state.seconds;
  if (model.standard_errors) {
    fitted.standard_errors = model::standard_errors(
        {model, built.problem, *built.terms, result, options, built.is_separated}, *model.standard_errors);
  }
  result.x = built.centring.to_user(std::move(result.x));
  if (const auto limit = built.constraints.intercept_at_limit(fitted.constraints, result))
    result.x[data.columns()] = *limit;
  fitted.coefficients = result.x.head(data.columns());
  if (model.intercept) fitted.intercept = result.x[data.columns()];
  fitted.result = std::move(result);
  return fitted;
}

}  // namespace svrsqp
