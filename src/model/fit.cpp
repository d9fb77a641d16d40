#include <fmt/format.h>

#include <chrono>
#include <cmath>
#include <svrsqp/fit.hpp>
#include <svrsqp/solve.hpp>

#include "expression/compile.hpp"
#include "model/labels.hpp"
#include "model/linear_objective.hpp"
#include "model/separation.hpp"
#include "model/start.hpp"
#include "solver/dense_products.hpp"
#include "solver/evaluation.hpp"

namespace svrsqp {
namespace {

// a · coef = b, on an x that may end in an intercept.
class CoefficientEqualities final : public Constraints {
 public:
  explicit CoefficientEqualities(std::shared_ptr<const LinearEqualities> rows) : rows_(std::move(rows)) {}

  Index count() const override { return rows_->a.rows(); }
  bool is_linear() const override { return true; }
  std::string name(Index row) const override { return fmt::format("{} row {}", rows_->source, row + 1); }

  void evaluate(const Vector& x, Vector& values) override {
    values.resize(count());
    solver::multiply(rows_->a, count(), x.data(), values.data());
    values -= rows_->b;
  }

  void jacobian(const Vector& /*x*/, Matrix& jacobian) override {
    jacobian.leftCols(rows_->a.cols()) = rows_->a;
  }

 private:
  std::shared_ptr<const LinearEqualities> rows_;
};

void require_valid(const ModelSpec& model, Index columns) {
  if (!(model.l2 >= 0) || !std::isfinite(model.l2)) {
    throw std::invalid_argument(fmt::format("l2 is {}; it must be a finite number, at least 0", model.l2));
  }
  const LinearEqualities& equalities = model.equalities;
  if (equalities.a.rows() > 0 || equalities.b.size() > 0) {
    solver::require_size(equalities.a, equalities.b.size(), columns, "equalities.a");
    if (!solver::all_finite(equalities.a.data(), equalities.a.size()) || !solver::all_finite(equalities.b)) {
      throw std::invalid_argument("equalities holds a NaN or an infinity; its entries must be finite");
    }
  }
  const Index given = model.start.size();
  if (given != 0 && given != columns && given != columns + (model.intercept ? 1 : 0)) {
    throw std::invalid_argument(fmt::format("start has {} numbers; it must have the {} coefficients{}", given,
                                            columns,
                                            model.intercept ? ", and optionally the intercept" : ""));
  }
}

struct ModelProblem {
  Problem problem;
  std::shared_ptr<model::LinearObjective> objective;
  std::vector<std::string> sources;  // One for each block of constraints
  std::vector<std::string> warnings;
};

ModelProblem assemble(const Dataset& data, const ModelSpec& model,
                      std::shared_ptr<const LinearEqualities> equalities) {
  require_valid(model, data.columns());
  ModelProblem built;
  Vector targets = model::signed_labels(data, model.positive, built.warnings);
  built.objective = std::make_shared<model::LinearObjective>(data, std::move(targets), kernels::logistic_loss,
                                                             model.l2, model.intercept);
  built.problem.objective = built.objective;
  for (const ConstraintText& constraint : model.constraints) {
    built.problem.constraints.push_back(expression::compile(constraint, data.names(), model.intercept));
    built.sources.push_back(constraint.text);
  }
  if (equalities->a.rows() > 0) {
    built.sources.push_back(equalities->source);
    built.problem.constraints.push_back(std::make_shared<CoefficientEqualities>(std::move(equalities)));
  }
  if (model.start.size() > 0) {
    built.problem.start.setZero(built.objective->dimension());
    built.problem.start.head(model.start.size()) = model.start;
  }
  return built;
}

// Solves, and warns if the last steps show separation.
Result solve_and_diagnose(const ModelProblem& built, const Dataset& data, const ModelSpec& model,
                          Options options) {
  const bool one_class = std::abs(built.objective->targets().mean()) == 1;
  if (model.l2 > 0 && !(one_class && model.intercept)) return solve(built.problem, options);
  model::SeparationWatch watch;
  options.callback = [&, callback = options.callback](const Iteration& iteration, const Vector& x) {
    watch.observe(x, iteration.stationarity);
    return callback ? callback(iteration, x) : Action::proceed;
  };
  Result result = solve(built.problem, options);
  if (result.status != Status::converged) return result;
  if (auto warning = watch.warning(*built.objective, data.names(), !built.problem.constraints.empty())) {
    result.warnings.push_back(*warning);
  }
  return result;
}

std::vector<ConstraintRow> constraint_rows(const ModelProblem& built, const Result& result) {
  std::vector<ConstraintRow> rows;
  for (std::size_t k = 0; k < built.sources.size(); ++k) {
    const Constraints& block = *built.problem.constraints[k];
    for (Index i = 0; i < block.count(); ++i) {
      const Index row = std::ssize(rows);
      rows.push_back(
          {built.sources[k], block.name(i), result.constraint_values[row], result.multipliers[row], true});
    }
  }
  return rows;
}

}  // namespace

Problem make_problem(const Dataset& data, const ModelSpec& model) {
  return assemble(data, model, std::make_shared<LinearEqualities>(model.equalities)).problem;
}

Fit fit(const Dataset& data, const ModelSpec& model, const Options& options) {
  const auto start = std::chrono::steady_clock::now();
  // The problem ends with this call, so it borrows the equalities where `make_problem` copies them.
  ModelProblem built = assemble(data, model, {std::shared_ptr<void>(), &model.equalities});
  if (options.method == Method::automatic && model.start.size() == 0) {
    built.problem.start = model::default_start(built.problem);
  }
  Result result = solve_and_diagnose(built, data, model, options);
  result.warnings.insert(result.warnings.begin(), built.warnings.begin(), built.warnings.end());

  Fit fitted;
  fitted.names = data.names();
  fitted.coefficients = result.x.head(data.columns());
  if (model.intercept) fitted.intercept = result.x[data.columns()];
  fitted.constraints = constraint_rows(built, result);
  fitted.result = std::move(result);
  fitted.result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return fitted;
}

}  // namespace svrsqp
