#pragma once

#include <cmath>
#include <svrsqp/types.hpp>

namespace svrsqp::solver {

/// ‖v‖₂ for a vector or a matrix's row, even where its squares overflow or vanish. Eigen 3.4's stableNorm
/// fails one of its own assertions under our alignment.
template <class Contiguous>
double safe_norm(const Contiguous& v) {
  const Eigen::Map<const Vector> entries(v.data(), v.size());
  const double norm = entries.norm();
  if ((norm > 1e-140 && norm < 1e140) || v.size() == 0 || std::isnan(norm)) return norm;
  const double largest = entries.cwiseAbs().maxCoeff();
  return largest > 0 && std::isfinite(largest) ? largest * (entries / largest).norm() : largest;
}

}  // namespace svrsqp::solver
