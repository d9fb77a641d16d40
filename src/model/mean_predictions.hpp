#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "model/group_means.hpp"
#include "model/snapshot_observer.hpp"

namespace svrsqp::model {

/// Each group's mean prediction μ_k(x), with its derivatives. A snapshot of the objective gives them exactly.
/// Elsewhere they take a pass of their own, or are estimated as SVRG estimates a gradient:
///
///     μ(x) ≈ μ(x₀) + ∇μ(x₀)·(x − x₀) + the batch's mean of  p(η) − p(η₀) − p′(η₀)(η − η₀)
///
/// The error is of the second order in x − x₀, and shrinks with the batch's size.
class MeanPredictions final : public SnapshotObserver {
 public:
  struct Linearisation {
    Vector x;  ///< Empty if there is none
    Vector values;
    Matrix gradients;  ///< A row for each group

    bool is_at(const Vector& point) const { return x.size() == point.size() && x == point; }
  };

  MeanPredictions(std::shared_ptr<LinearObjective> objective, std::vector<expression::Members> groups);

  Index count() const { return means_.count(); }
  Index dimension() const { return objective_->dimension(); }

  /// True if the prediction is η itself. One pass then serves for every x.
  bool is_linear() const { return objective_->loss().link() == Link::identity; }

  /// Valid until the next call of anything.
  const Linearisation& at(const Vector& x);

  /// Adds Σ factors[k] ∇²μ_k(x).
  void add_curvature(const Vector& x, const Vector& factors, Matrix& hessian);

  // As in SumConstraints.
  void estimate_from(const Vector& anchor, const Batch& batch);
  void stop_estimating() noexcept;
  double terms_read() const { return terms_read_; }

  void begin_snapshot(const Vector& x, int parts) override;
  void observe(int part, const kernels::Selection& block, const double* eta) override;
  void end_snapshot() override;

 private:
  void read_all(const Vector& x);
  void estimate(const Vector& x, const Batch& batch);
  void extrapolate(const Vector& x);

  std::shared_ptr<LinearObjective> objective_;
  GroupMeans means_;
  Linearisation exact_;   // From the latest pass
  Linearisation anchor_;  // Of the estimates
  Linearisation estimate_;
  std::optional<Batch> batch_;  // Set while estimating
  bool is_observing_ = false;
  double terms_read_ = 0;
};

}  // namespace svrsqp::model
