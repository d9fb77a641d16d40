#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <stdexcept>
#include <svrsqp/objective.hpp>

#include "solver/evaluation.hpp"

namespace svrsqp {

void Objective::prepare(int /*threads*/) {}

// In blocks, so that no list of all N indices exists and the sum keeps its digits.
double Objective::snapshot(const Vector& x, Vector& gradient) {
  constexpr Index block = 1024;
  const Index count = terms();
  std::array<Index, block> indices;
  std::array<double, block> weights;
  std::fill_n(weights.begin(), std::min(block, count), 1.0 / static_cast<double>(count));
  scratch_.resize(x.size());
  gradient.setZero();
  double value = 0;
  for (Index first = 0; first < count; first += block) {
    const auto size = static_cast<std::size_t>(std::min(block, count - first));
    std::iota(indices.begin(), indices.begin() + size, first);
    value += evaluate(x, {{indices.data(), size}, {weights.data(), size}}, scratch_);
    solver::require_size(scratch_, x.size(), "the objective's gradient");
    gradient += scratch_;
  }
  return value;
}

void Objective::gradient_difference(const Vector& x, const Vector& anchor, const Batch& batch,
                                    Vector& difference) {
  scratch_.resize(x.size());
  const double value = evaluate(x, batch, difference);
  solver::require_size(difference, x.size(), "the objective's gradient");
  evaluate(anchor, batch, scratch_);
  solver::require_size(scratch_, x.size(), "the objective's gradient");
  difference -= scratch_;
  if (!std::isfinite(value)) difference.setConstant(value - value);  // f is undefined at x
}

ObjectiveTraits Objective::traits() const { return {}; }

double Objective::survey(const Vector& x, Vector& gradient, Survey& /*survey*/) {
  return snapshot(x, gradient);
}

void Objective::add_curvature(const Vector& /*x*/, const Batch& /*batch*/, Matrix& /*hessian*/) {
  throw std::invalid_argument("has_curvature is true; the objective must then implement add_curvature");
}

void Objective::gradient_magnitudes(const Vector& x, Vector& magnitudes) {
  const double weight = 1.0 / static_cast<double>(terms());
  scratch_.resize(x.size());
  magnitudes.setZero();
  for (Index i = 0; i < terms(); ++i) {
    evaluate(x, {{&i, 1}, {&weight, 1}}, scratch_);
    solver::require_size(scratch_, x.size(), "the objective's gradient");
    magnitudes += scratch_.cwiseAbs();
  }
}

namespace {

class TermObjective final : public Objective {
 public:
  TermObjective(Index dimension, Index terms, TermFunction term)
      : dimension_(dimension), terms_(terms), term_(std::move(term)) {}

  Index dimension() const override { return dimension_; }
  Index terms() const override { return terms_; }

  double evaluate(const Vector& x, const Batch& batch, Vector& gradient) override {
    double value = 0;
    gradient.setZero(dimension_);
    for (std::size_t k = 0; k < batch.indices.size(); ++k) {
      term_gradient_.setZero(dimension_);
      value += batch.weights[k] * term_(x, batch.indices[k], term_gradient_);
      solver::require_size(term_gradient_, dimension_, "a term's gradient");
      gradient += batch.weights[k] * term_gradient_;
    }
    return value;
  }

 private:
  Index dimension_;
  Index terms_;
  TermFunction term_;
  Vector term_gradient_;
};

}  // namespace

std::shared_ptr<Objective> make_objective(Index dimension, Index terms, TermFunction term) {
  if (dimension < 1)
    throw std::invalid_argument(fmt::format("dimension is {}; it must be at least 1", dimension));
  if (terms < 1) throw std::invalid_argument(fmt::format("terms is {}; it must be at least 1", terms));
  if (!term) throw std::invalid_argument("term is empty; it must be a function");
  return std::make_shared<TermObjective>(dimension, terms, std::move(term));
}

}  // namespace svrsqp
