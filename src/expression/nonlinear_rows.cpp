#include "expression/nonlinear_rows.hpp"

#include <algorithm>
#include <utility>

#include "expression/lipschitz.hpp"

namespace svrsqp::expression {
namespace {

class MatrixSink final : public HessianSink {
 public:
  explicit MatrixSink(Matrix& hessian) : hessian_(hessian) {}

  void add(Index i, Index j, double value) override {
    hessian_(i, j) += value;
    hessian_(j, i) += value;
  }

 private:
  Matrix& hessian_;
};

}  // namespace

NonlinearRows::NonlinearRows(std::vector<Stage> stages, bool is_quadratic, Index dimension,
                             Index widest_block)
    : is_quadratic_(is_quadratic),
      dimension_(dimension),
      totals_(std::ssize(stages)),
      total_adjoints_(std::ssize(stages)) {
  sweeps_.reserve(stages.size());
  for (Stage& stage : stages) sweeps_.emplace_back(std::move(stage), widest_block);
}

void NonlinearRows::evaluate(const Vector& x, Index first, Vector& values) {
  compute_totals(sweeps_, x, totals_);
  Sweep& rows = sweeps_[0];
  for (Index begin = 0; begin < rows.size(); begin += rows.width()) {
    rows.forward(x, totals_, begin, std::min(rows.width(), rows.size() - begin));
    std::ranges::copy(rows.results(), values.data() + first + begin);
  }
}

void NonlinearRows::add_jacobian(const Vector& x, Index first, Matrix& jacobian) {
  compute_totals(sweeps_, x, totals_);
  Sweep& rows = sweeps_[0];
  for (Index begin = 0; begin < rows.size(); begin += rows.width()) {
    const Index count = std::min(rows.width(), rows.size() - begin);
    rows.forward(x, totals_, begin, count);
    std::ranges::fill(rows.seeds(), 1);
    rows.backward();
    for (Index i = 0; i < count; ++i) {
      double* gradient = jacobian.row(first + begin + i).data();
      total_adjoints_.setZero();
      rows.gather(i, 1, gradient, total_adjoints_);
      add_gradient_of_totals(x, gradient);
    }
  }
}

void NonlinearRows::add_gradient_of_totals(const Vector& x, double* gradient) {
  for (Index k = 1; k < std::ssize(sweeps_); ++k) {
    Sweep& sweep = sweeps_[k];
    for (Index begin = 0; begin < sweep.size(); begin += sweep.width()) {
      const Index count = std::min(sweep.width(), sweep.size() - begin);
      // A stage that fits in one block still holds its values.
      if (count < sweep.size()) sweep.forward(x, totals_, begin, count);
      std::ranges::fill(sweep.seeds(), total_adjoints_[k]);
      sweep.backward();
      sweep.gather(0, count, gradient, total_adjoints_);
    }
  }
}

void NonlinearRows::add_curvature(const Vector& x, Index first, const Vector& multipliers, Matrix& hessian) {
  MatrixSink sink(hessian);
  curvature_.add(sweeps_, x, 0, {multipliers.data() + first, static_cast<std::size_t>(sweeps_[0].size())},
                 sink);
}

std::optional<double> NonlinearRows::lipschitz() const {
  return is_quadratic_ ? sum_of_hessian_norms(sweeps_, dimension_) : std::nullopt;
}

}  // namespace svrsqp::expression
