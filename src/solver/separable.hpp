#pragma once

#include <svrsqp/problem.hpp>

#include "solver/limits.hpp"

namespace svrsqp::solver {

/// What applies to each variable alone: its bounds, and its share of the L1 term h(x) = Σ l1_j |x_j|.
/// A variable's kinks are its bounds, and 0 if it is penalised.
class Separable {
 public:
  /// Throws std::invalid_argument for wrong sizes, crossed bounds and negative weights.
  explicit Separable(const Problem& problem);

  /// True if no variable has a kink. The vectors below are then empty.
  bool is_empty() const { return l1_.size() == 0; }
  bool has_l1() const { return has_l1_; }
  const Limits& bounds() const { return bounds_; }
  const Vector& l1() const { return l1_; }
  Separable without_l1() const;

  double value(const Vector& x) const { return has_l1_ ? l1_.dot(x.cwiseAbs()) : 0; }

  /// h(to) − h(from), without the cancellation of two sums.
  double change(const Vector& from, const Vector& to) const {
    return has_l1_ ? l1_.dot(to.cwiseAbs() - from.cwiseAbs()) : 0;
  }

  void clamp(Vector& x) const;

  /// Brings the end x of a step within the bounds, and exactly onto each kink that it missed by rounding.
  void land(const Vector& from, Vector& x) const;

  /// x_j + step, or x_j − step if that has more room, within the bounds: a point for a finite difference.
  double beside(Index j, double x_j, double step) const;

  /// A bound's name for messages.
  std::string name(Index j, bool upper) const;

 private:
  Limits bounds_;
  Vector l1_;
  bool has_l1_ = false;
  std::function<std::string(Index, bool)> name_;
};

}  // namespace svrsqp::solver
