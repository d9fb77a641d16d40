#include "model/separation.hpp"

#include <fmt/format.h>

namespace svrsqp::model {
namespace {

// y_i (a_i · coef + intercept)
Eigen::ArrayXd margins(const LinearObjective& objective, const Vector& x) {
  const Design& design = objective.design();
  Eigen::ArrayXd eta(design.row_count());
  kernels::multiply(design.rows(), design.all(), x.data(), eta.data());
  if (x.size() > design.columns()) eta += x[design.columns()];
  return eta * objective.targets().array();
}

}  // namespace

std::optional<std::string> separation_warning(const LinearObjective& objective, const ColumnNames& names,
                                              const Vector& x, const Vector& direction) {
  constexpr double certain = 5;  // A margin whose loss is below 0.01
  constexpr double still_rising = 0.03;
  const Index n = objective.design().columns();
  const Vector effects = direction.head(n).cwiseAbs().cwiseProduct(objective.design().column_magnitudes());
  if (effects.sum() + direction.tail(x.size() - n).lpNorm<1>() < still_rising) return std::nullopt;

  const Eigen::ArrayXd rises = margins(objective, direction);
  const auto is_certain = (margins(objective, x) > certain).eval();
  const double largest_rise = is_certain.select(rises, 0.0).maxCoeff();
  const double largest_other_move = is_certain.select(0.0, rises.abs()).maxCoeff();
  if (largest_rise < still_rising || largest_other_move > 0.01 * largest_rise) return std::nullopt;

  Index column = 0;
  const std::string cause =
      is_certain.all() || effects.maxCoeff(&column) == 0
          ? "complete separation: the model tells the classes apart without error"
          : fmt::format("separation: some rows can be told from the other class without error, as by {}",
                        names[column]);
  return cause +
         ". The loss then has no minimum, and the size of the coefficients only reflects the tolerance; "
         "a small --l2 gives a well-defined fit";
}

}  // namespace svrsqp::model
