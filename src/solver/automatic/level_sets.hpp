#pragma once

#include "solver/automatic/geometry.hpp"
#include "solver/row_space.hpp"

namespace svrsqp::solver {

/// The geometry of equalities alone: J · diag(unit) = RQ. A step d has the coordinates w = Qd.
class LevelSets final : public Geometry {
 public:
  LevelSets(ConstraintStack& constraints, const Units& units, int threads);

  bool move_to(const Vector& x) override;
  Vector row_lengths() const override;
  void normal_step(const Vector& residuals, double radius, NormalStep& step) override;
  void add_step(const Vector& coordinates, Vector& x) override;
  void reduce(const Point& point, Vector& reduced_gradient, Vector& multipliers) override;

  const RowSpace& rows() const { return rows_; }

 private:
  double remaining_after(const Vector& residuals, const Vector& coordinates) const;

  ConstraintStack& constraints_;
  const Units& units_;
  RowSpace rows_;
  bool factorized_ = false;
  Vector work_;
};

}  // namespace svrsqp::solver
