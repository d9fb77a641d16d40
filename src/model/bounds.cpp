#include "model/bounds.hpp"

#include <cmath>
#include <limits>
#include <utility>

#include "solver/limits.hpp"

namespace svrsqp::model {
namespace {

using solver::infinity;

constexpr std::size_t no_owner = std::numeric_limits<std::size_t>::max();

// x[variable] ≥ lower and x[variable] ≤ upper.
class CrossedBounds final : public Constraints {
 public:
  CrossedBounds(std::shared_ptr<const Bounds> bounds, Index variable, double lower, double upper)
      : bounds_(std::move(bounds)), variable_(variable), lower_(lower), upper_(upper) {}

  Index count() const override { return 2; }
  bool is_linear() const override { return true; }
  std::string name(Index row) const override { return bounds_->name(variable_, row == 1); }
  void evaluate(const Vector& x, Vector& values) override { values.setConstant(x[variable_]); }
  void jacobian(const Vector& /*x*/, Matrix& jacobian) override { jacobian.col(variable_).setOnes(); }

  void limits(Vector& lower, Vector& upper) const override {
    lower << lower_, -infinity;
    upper << infinity, upper_;
  }

 private:
  std::shared_ptr<const Bounds> bounds_;
  Index variable_;
  double lower_;
  double upper_;
};

}  // namespace

Bounds::Bounds(Index dimension)
    : lower_{Vector::Constant(dimension, -infinity), std::vector(dimension, no_owner)},
      upper_{Vector::Constant(dimension, infinity), std::vector(dimension, no_owner)} {}

std::size_t Bounds::add(expression::Link link, const expression::SingleVariables& variables) {
  const bool is_equality = link.relation == expression::Relation::equal;
  const bool is_upper = (link.relation == expression::Relation::at_most) == (variables.weight > 0);
  entries_.push_back({std::move(link), variables});
  if (is_equality || !is_upper) tighten_with_last(lower_, 1);
  if (is_equality || is_upper) tighten_with_last(upper_, -1);
  return entries_.size() - 1;
}

void Bounds::tighten_with_last(Side& side, double inwards) {
  const auto& [link, variables] = entries_.back();
  for (Index j = variables.first; j < variables.first + link.count; ++j) {
    if (inwards * variables.root <= inwards * side.limits[j]) continue;
    side.limits[j] = variables.root;
    side.owners[j] = entries_.size() - 1;
  }
}

void Bounds::impose_on(Problem& problem) {
  problem.bound_name = [self = shared_from_this()](Index variable, bool upper) {
    return self->name(variable, upper);
  };
  problem.lower = lower_.limits;
  problem.upper = upper_.limits;
  Index worst = 0;
  if ((lower_.limits - upper_.limits).maxCoeff(&worst) <= 0) return;

  // Other pairs that cross are pinned. If the worst is within the tolerance, so are they.
  problem.upper = upper_.limits.cwiseMax(lower_.limits);
  problem.lower[worst] = -infinity;
  problem.upper[worst] = infinity;
  crossed_ = worst;
  for (const auto& block : problem.constraints) crossed_row_ += block->count();
  problem.constraints.push_back(
      std::make_shared<CrossedBounds>(shared_from_this(), worst, lower_.limits[worst], upper_.limits[worst]));
}

std::string Bounds::name(Index variable, bool upper) const {
  const std::size_t owner = (upper ? upper_ : lower_).owners.at(variable);
  if (owner == no_owner) return {};
  return entries_[owner].link.name(variable - entries_[owner].variables.first);
}

double Bounds::multiplier_of(Index variable, const Result& result) const {
  if (variable == crossed_) return result.multipliers.segment(crossed_row_, 2).sum();
  return result.bound_multipliers.size() > 0 ? result.bound_multipliers[variable] : undefined;
}

// The solver's Lagrangian has the term z · x[j], and a row's value is weight · (x[j] − root).
ConstraintRow Bounds::report(std::size_t link, Index row, const Result& result) const {
  const Entry& entry = entries_[link];
  const auto [first, weight, root] = entry.variables;
  const Index j = first + row;
  const double z = multiplier_of(j, result);
  const bool takes_it =
      (z < 0 && lower_.owners[j] == link) || (z > 0 && upper_.owners[j] == link) || std::isnan(z);
  const double value = result.x[j] == root ? 0 : weight * (result.x[j] - root);
  const expression::Relation relation = entry.link.relation;
  const bool is_slack = (relation == expression::Relation::at_most && value < 0) ||
                        (relation == expression::Relation::at_least && value > 0);
  return {{}, entry.link.name(row), value, takes_it ? z / weight : 0, !is_slack};
}

}  // namespace svrsqp::model
