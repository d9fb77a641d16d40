#include "model/model_constraints.hpp"

#include <fmt/format.h>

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
  if (model.l1 > 0) throw std::invalid_argument("l1 is not supported by the solver; it must be 0");
  require_well_formed(model.equalities, data.columns());
  for (const ConstraintText& constraint : model.constraints) {
    blocks_.push_back(expression::compile(constraint, data.names(), model.intercept));
    sources_.push_back(constraint.text);
  }
  if (model.equalities.a.rows() > 0) {
    using Shared = std::shared_ptr<const LinearEqualities>;
    const Shared borrowed(std::shared_ptr<void>(), &model.equalities);
    blocks_.push_back(std::make_shared<CoefficientEqualities>(
        recipient == Recipient::caller ? std::make_shared<const LinearEqualities>(model.equalities)
                                       : borrowed));
    sources_.push_back(model.equalities.source);
  }
  problem.constraints = blocks_;
}

std::vector<ConstraintRow> ModelConstraints::rows(const Result& result) const {
  std::vector<ConstraintRow> rows;
  for (std::size_t k = 0; k < blocks_.size(); ++k) {
    for (Index i = 0; i < blocks_[k]->count(); ++i) {
      const Index row = std::ssize(rows);
      rows.push_back(
          {sources_[k], blocks_[k]->name(i), result.constraint_values[row], result.multipliers[row], true});
    }
  }
  return rows;
}

}  // namespace svrsqp::model
