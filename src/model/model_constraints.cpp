#include "model/model_constraints.hpp"

#include <fmt/format.h>

#include <functional>
#include <numeric>
#include <utility>

#include "expression/chain.hpp"
#include "expression/compile.hpp"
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

void require_well_formed(const LinearEqualities& equalities, Index columns) {
  if (equalities.a.rows() == 0 && equalities.b.size() == 0) return;
  solver::require_size(equalities.a, equalities.b.size(), columns, "equalities.a");
  if (!solver::all_finite(equalities.a.data(), equalities.a.size()) || !solver::all_finite(equalities.b)) {
    throw std::invalid_argument("equalities holds a NaN or an infinity; its entries must be finite");
  }
}

}  // namespace

ModelConstraints::ModelConstraints(const Dataset& data, const ModelSpec& model,
                                   const std::shared_ptr<LinearObjective>& /*objective*/, Recipient recipient,
                                   Problem& problem) {
  require_well_formed(model.equalities, data.columns());
  if (!model.constraints.empty()) {
    const auto variables =
        std::make_shared<const expression::Variables>(data.names(), data.schema(), model.intercept);
    for (const ConstraintText& constraint : model.constraints) {
      sources_.push_back(constraint.text);
      add(expression::compile(constraint, variables), recipient);
    }
  }
  if (model.equalities.a.rows() > 0) add(model.equalities, recipient);
  problem.constraints = blocks_;
  if (bounds_) bounds_->impose_on(problem);
}

// The published methods take no bounds, so only the default method gets an equality as a pair of them.
void ModelConstraints::add(std::vector<expression::Link> links, Recipient recipient) {
  std::vector<expression::Link> general;
  for (expression::Link& link : links) {
    Run& run = runs_.emplace_back(Run{sources_.size() - 1, link.count});
    const std::optional<expression::SingleVariables> variables = link.single_variables;
    if (variables &&
        (link.relation != expression::Relation::equal || recipient == Recipient::default_method)) {
      if (!bounds_) bounds_ = std::make_shared<Bounds>(link.variables->dimension());
      run.bound = bounds_->add(std::move(link), *variables);
    } else {
      general.push_back(std::move(link));
    }
  }
  if (!general.empty()) blocks_.push_back(expression::make_chain(std::move(general)));
}

void ModelConstraints::add(const LinearEqualities& equalities, Recipient recipient) {
  const std::shared_ptr<const LinearEqualities> borrowed(std::shared_ptr<void>(), &equalities);
  blocks_.push_back(std::make_shared<CoefficientEqualities>(
      recipient == Recipient::caller ? std::make_shared<const LinearEqualities>(equalities) : borrowed));
  sources_.push_back(equalities.source);
  runs_.push_back({sources_.size() - 1, equalities.a.rows()});
}

std::vector<ConstraintRow> ModelConstraints::rows(const Result& result) const {
  std::vector<ConstraintRow> general;
  for (const auto& block : blocks_) {
    for (Index i = 0; i < block->count(); ++i) {
      const std::size_t row = general.size();
      const bool active = row >= result.active.size() || result.active[row];
      general.push_back({{},
                         block->name(i),
                         result.constraint_values[std::ssize(general)],
                         result.multipliers[std::ssize(general)],
                         active});
    }
  }
  std::vector<ConstraintRow> rows;
  rows.reserve(
      std::transform_reduce(runs_.begin(), runs_.end(), Index{0}, std::plus(), std::mem_fn(&Run::count)));
  auto next_general = general.begin();
  for (const Run& run : runs_) {
    for (Index i = 0; i < run.count; ++i) {
      rows.push_back(run.bound ? bounds_->report(*run.bound, i, result) : std::move(*next_general++));
      rows.back().source = sources_[run.source];
    }
  }
  return rows;
}

}  // namespace svrsqp::model
