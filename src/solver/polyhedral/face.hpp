#pragma once

#include <memory>

#include "solver/evaluation.hpp"
#include "solver/limits.hpp"
#include "solver/row_space.hpp"

namespace svrsqp::solver {

/// A part of the polyhedron on which the L1 term is linear, some variables are fixed and some rows are held.
struct Face {
  Limits box;     ///< Each variable's range; its ends are equal if it is fixed
  Vector slopes;  ///< The L1 term's gradient
  Sides sides;
};

/// A face's held rows on its free variables, factorised. Vectors of free variables alone are called packed.
class FaceSpace {
 public:
  /// Factorises again only if the face or the version of the matrix differs from the last.
  void update(const Face& face, const Matrix& a, Index matrix_version, int threads);

  /// Counts the factorisations.
  Index version() const { return version_; }
  const std::vector<Index>& free() const { return free_; }
  const std::vector<Index>& held() const { return held_; }
  const RowSpace& rows() const { return *rows_; }
  RowSpace& rows() { return *rows_; }

  void pack(const Vector& whole, Vector& packed) const;

  /// Fixed variables get zeros.
  void unpack(const Vector& packed, Index dimension, Vector& whole) const;

  /// Sets a packed vector's coordinates across the held rows.
  void set_normal_part(const Vector& normal, Vector& packed) const;

 private:
  std::vector<Index> free_;
  std::vector<Index> held_;
  std::vector<Index> work_;
  std::unique_ptr<RowSpace> rows_;
  Index matrix_version_ = -1;
  Index version_ = 0;
};

}  // namespace svrsqp::solver
