#pragma once

#include "solver/automatic/frame.hpp"
#include "solver/automatic/plan.hpp"

namespace svrsqp::solver {

/// H, as the active-set method needs it.
class FaceModel {
 public:
  virtual ~FaceModel() = default;

  /// Readies steps on a face, and may make H more convex for it. False if H is not finite.
  virtual bool prepare(const FaceSpace& space) = 0;

  /// The packed p that minimises gᵀp + ½ pᵀHp subject to Qp = w. Returns pᵀHp.
  virtual double solve(const FaceSpace& space, const Vector& gradient, const Vector& normal,
                       Vector& step) = 0;

  /// product = Hv. A model that only knows H⁻¹ returns false, and gets one projected step.
  virtual bool multiply(const Vector& v, Vector& product) = 0;
};

/// Minimises gᵀd + ½ dᵀHd + h(x + d) within the bounds and the linearised constraints.
///
/// It starts at the normal step, and relaxes each row to what that step achieves. Then two phases take turns,
/// as in Moré and Toraldo's method for bounds. The steepest feasible direction releases limits, many at once;
/// Newton steps on the face, projected back when they leave it, take on limits, many at once. Every iterate
/// is feasible and a descent direction, so the method may stop anywhere.
class ActiveSet {
 public:
  explicit ActiveSet(FaceModel& model) : model_(model) {}

  void solve(const Frame& frame, Plan& plan);

  /// rᵀH⁻¹r on the face of the frame's point.
  double squared_decrement(const Frame& frame);

  /// A step from x on the face where `solve` ended, for `share` of a gradient, cut short where it would leave
  /// the face. If `residuals` is given, it also returns the held rows to their limits, unless that is further
  /// than `reach`. Returns the whole step's pᵀHp.
  std::optional<double> refine(const Frame& frame, const Vector& x, const Vector& gradient, double share,
                               const Vector* residuals, double reach, Vector& step);

  const FaceSpace& space() const { return space_; }

 private:
  enum class Outcome { minimized, blocked, failed };

  void start(const Frame& frame, const Plan& plan);
  bool enter(const Face& face);
  double aim(const Vector& gradient, const Vector& values, bool close_gaps);
  Outcome step_on_face();
  double room(const Vector& values, const Vector& moves) const;
  bool place_trial(double t, bool is_feasible, const Vector& values, const Vector& moves);
  bool is_descent(double t, bool is_minimum);
  bool take_on_limits();
  bool drop_rows_off_their_limits();
  bool update_model_gradient();

  FaceModel& model_;
  Polyhedron* polyhedron_ = nullptr;
  int threads_ = 1;
  Limits limits_;  // On Ad
  Face face_;
  FaceSpace space_;
  Steepest steepest_;
  Vector gradient_;  // g
  Vector start_;
  Vector d_;
  Vector hd_;
  bool knows_products_ = false;
  double model_change_ = 0;  // Since the start
  double curvature_ = 0;     // For a model without products

  // The step on the face.
  Vector direction_;
  Vector untaken_;  // Its feasible part
  Vector reduced_;  // The model's gradient along the face, packed
  Vector normal_;
  double gain_ = 0;            // From bringing the held rows to their limits
  double mean_curvature_ = 0;  // pᵀHp / pᵀp
  Vector trial_;
  Vector packed_;
  Vector work_;
};

}  // namespace svrsqp::solver
