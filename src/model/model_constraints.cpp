#include "model/model_constraints.hpp"

#include <fmt/format.h>

#include <optional>
#include <utility>

#include "expression/chain.hpp"
#include "expression/compile.hpp"
#include "model/centring.hpp"
#include "model/mean_conflict.hpp"
#include "model/mean_rows.hpp"
#include "solver/dense_products.hpp"
#include "solver/evaluation.hpp"

namespace svrsqp::model {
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

bool is_at_limit(const ConstraintRow& row, const Result& result) {
  return row.active && result.status == Status::converged;
}

void require_well_formed(const LinearEqualities& equalities, Index columns) {
  if (equalities.a.rows() == 0 && equalities.b.size() == 0) return;
  solver::require_size(equalities.a, equalities.b.size(), columns, "equalities.a");
  if (!solver::all_finite(equalities.a.data(), equalities.a.size()) || !solver::all_finite(equalities.b)) {
    throw std::invalid_argument("equalities holds a NaN or an infinity; its entries must be finite");
  }
}

}  // namespace

ModelConstraints::ModelConstraints(const Dataset& data, const ModelSpec& model,
                                   const std::shared_ptr<Terms>& terms, Recipient recipient,
                                   Problem& problem) {
  require_well_formed(model.equalities, data.columns());
  expression::Scope scope(data, model.intercept);
  if (terms->centres().size() > 0) level_ = data.columns();
  std::vector<expression::Link> with_means;
  for (const ConstraintText& constraint : model.constraints) {
    sources_.push_back(constraint.text);
    add(expression::compile(constraint, scope), recipient, with_means);
  }
  warnings_ = std::move(scope.warnings);

  const Centring centring(terms->centres());
  for (auto& block : blocks_) block = centring.to_solver(std::move(block));
  if (model.equalities.a.rows() > 0) add(model.equalities, recipient);
  if (!with_means.empty()) {
    means_ = std::make_shared<MeanPredictions>(terms, std::move(scope.groups).all());
    terms->share_snapshots(means_);
    formulas_of_means_ = centring.to_solver(expression::make_chain(std::move(with_means)));
    blocks_.push_back(std::make_shared<MeanRows>(formulas_of_means_, means_));
  }
  problem.constraints = blocks_;
  if (bounds_) bounds_->impose_on(problem);
}

// The published methods take no bounds, so only the default method gets an equality as a pair of them.
void ModelConstraints::add(std::vector<expression::Link> links, Recipient recipient,
                           std::vector<expression::Link>& with_means) {
  std::vector<expression::Link> plain;
  for (expression::Link& link : links) {
    Run& run = runs_.emplace_back(Run{sources_.size() - 1, link.count});
    const std::optional<expression::SingleVariables> variables = link.single_variables;
    if (variables && variables->first == level_) {
      run.intercept = variables->root;
      plain.push_back(std::move(link));
    } else if (variables &&
               (link.relation != expression::Relation::equal || recipient == Recipient::default_method)) {
      if (!bounds_) bounds_ = std::make_shared<Bounds>(link.variables->dimension());
      run.form = Form::bounds;
      run.bound = bounds_->add(std::move(link), *variables);
    } else if (link.has_means) {
      run.form = Form::mean_rows;
      with_means.push_back(std::move(link));
    } else {
      plain.push_back(std::move(link));
    }
  }
  if (!plain.empty()) blocks_.push_back(expression::make_chain(std::move(plain)));
}

void ModelConstraints::add(const LinearEqualities& equalities, Recipient recipient) {
  const std::shared_ptr<const LinearEqualities> borrowed(std::shared_ptr<void>(), &equalities);
  blocks_.push_back(std::make_shared<CoefficientEqualities>(
      recipient == Recipient::caller ? std::make_shared<const LinearEqualities>(equalities) : borrowed));
  sources_.push_back(equalities.source);
  runs_.push_back({sources_.size() - 1, equalities.a.rows()});
}

std::optional<std::string> ModelConstraints::conflict_among_means(const Problem& problem, const Terms& terms,
                                                                  const Options& options) const {
  if (!means_) return std::nullopt;
  return model::conflict_among_means(terms, groups(), *formulas_of_means_, problem, options);
}

std::optional<double> ModelConstraints::intercept_at_limit(const std::vector<ConstraintRow>& rows,
                                                           const Result& result) const {
  Index first = 0;
  for (const Run& run : runs_) {
    if (run.intercept && is_at_limit(rows[first], result)) return run.intercept;
    first += run.count;
  }
  return std::nullopt;
}

std::vector<ConstraintRow> ModelConstraints::rows(const Result& result) const {
  std::vector<ConstraintRow> solved;  // The solver's rows
  for (const auto& block : blocks_) {
    for (Index i = 0; i < block->count(); ++i) {
      const Index row = std::ssize(solved);
      const bool active = result.active.empty() || result.active[row];
      solved.push_back({{}, block->name(i), result.constraint_values[row], result.multipliers[row], active});
    }
  }
  Index total = 0;
  auto next_plain = solved.begin();
  auto next_mean = solved.end();
  for (const Run& run : runs_) {
    total += run.count;
    if (run.form == Form::mean_rows) next_mean -= run.count;
  }
  std::vector<ConstraintRow> rows;
  rows.reserve(total);
  for (const Run& run : runs_) {
    auto& next = run.form == Form::mean_rows ? next_mean : next_plain;
    for (Index i = 0; i < run.count; ++i) {
      rows.push_back(run.form == Form::bounds ? bounds_->report(run.bound, i, result) : std::move(*next++));
      rows.back().source = sources_[run.source];
      if (run.intercept && is_at_limit(rows.back(), result)) rows.back().value = 0;
    }
  }
  return rows;
}

}  // namespace svrsqp::model
