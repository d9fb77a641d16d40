#include "solver/automatic/constraint_curvature.hpp"

#include <algorithm>
#include <vector>

#include "solver/dense_products.hpp"

namespace svrsqp::solver {
namespace {

void add_by_differences(const ConstraintStack::Block& block, const Frame& frame, const Vector& multipliers,
                        Matrix& hessian) {
  Vector x = frame.point.x;
  Matrix jacobian;
  const auto weighted_gradient = [&] {
    jacobian.setZero(block.count, x.size());
    block.source->jacobian(x, jacobian);
    require_size(jacobian, block.count, x.size(), "a block's Jacobian");
    Vector sum = Vector::Zero(x.size());
    add_transposed(jacobian, block.count, multipliers.data(), sum.data());
    return sum;
  };
  const Vector here = weighted_gradient();
  for (Index j = 0; j < x.size(); ++j) {
    x[j] = frame.separable.beside(j, x[j], 1e-7 * std::max(std::abs(x[j]), frame.units.unit[j]));
    const Vector half_row = (weighted_gradient() - here) / (2 * (x[j] - frame.point.x[j]));
    x[j] = frame.point.x[j];
    if (!all_finite(half_row)) continue;  // The edge of the domain is nearer than the step
    hessian.row(j) += half_row.transpose();
    hessian.col(j) += half_row;
  }
}

}  // namespace

void add_constraint_curvature(const Frame& frame, Matrix& hessian) {
  const Index n = frame.point.x.size();
  for (const ConstraintStack::Block& block : frame.constraints.blocks()) {
    const Vector multipliers = frame.multipliers.segment(block.first, block.count);
    if (block.linear || (multipliers.array() == 0).all()) continue;
    if (!block.source->add_curvature(frame.point.x, multipliers, hessian)) {
      add_by_differences(block, frame, multipliers, hessian);
    }
    require_size(hessian, n, n, "a block's curvature");
  }
}

// One difference of J, over a step in all variables at once, gives the row sums of each scaled Hessian. They
// are its diagonal if the constraint is a sum of functions of one variable, and of about that size otherwise.
void even_out_bends(ConstraintStack& constraints, const Separable& separable, const Vector& x,
                    const Vector& distances, double slack, Vector& unit) {
  constexpr double step = 1e-6;
  Matrix bends = constraints.jacobian();
  Vector moved(x.size());
  for (Index j = 0; j < x.size(); ++j) moved[j] = separable.beside(j, x[j], step * unit[j]);
  constraints.update_jacobian(moved);
  if (!constraints.jacobian_is_finite()) return;
  bends = (constraints.jacobian() - bends).cwiseAbs() * unit.asDiagonal();
  Eigen::ArrayXd excess = Eigen::ArrayXd::Ones(x.size());
  std::vector<double> sizes;
  for (Index i = 0; i < bends.rows(); ++i) {
    sizes.assign(bends.row(i).begin(), bends.row(i).end());
    std::erase(sizes, 0.0);
    if (sizes.empty()) continue;
    const auto median = sizes.begin() + std::ssize(sizes) / 2;
    std::ranges::nth_element(sizes, median);
    excess = excess.max(bends.row(i).transpose().array() / std::max(slack * *median, step * distances[i]));
  }
  unit.array() /= excess.sqrt();
}

}  // namespace svrsqp::solver
