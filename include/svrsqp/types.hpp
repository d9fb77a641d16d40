#pragma once

#include <Eigen/Core>
#include <svrsqp/export.hpp>

static_assert(EIGEN_MAX_ALIGN_BYTES == 64,
              "svrsqp needs -DEIGEN_MAX_ALIGN_BYTES=64; linking the CMake target svrsqp::svrsqp sets it");

namespace svrsqp {

using Index = Eigen::Index;
using Vector = Eigen::VectorXd;

/// Row-major, because a row is what is read at once: one observation, or one constraint's gradient.
using Matrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

}  // namespace svrsqp
