#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "model/group_means.hpp"
#include "model/snapshot_observer.hpp"
#include "solver/divided/own_part.hpp"

namespace svrsqp::model {

/// Each group's mean prediction μ_k(x), with its derivatives. A snapshot of the objective gives them exactly.
/// Elsewhere they take a pass of their own, or are estimated as SVRG estimates a gradient:
///
///     μ(x) ≈ μ(x₀) + ∇μ(x₀)·(x − x₀) + the batch's mean of  p(η) − p(η₀) − p′(η₀)(η − η₀)
///
/// The error is of the second order in x − x₀, and shrinks with the batch's size. Each new value is one sum
/// over the ranks.
class MeanPredictions final : public SnapshotObserver {
 public:
  struct Linearisation {
    Vector x;  ///< Empty if there is none
    Vector values;
    Matrix gradients;  ///< A row for each group

    bool is_at(const Vector& point) const { return x.size() == point.size() && x == point; }
  };

  MeanPredictions(std::shared_ptr<Terms> terms, std::vector<expression::Group> groups);

  Index count() const { return shares_.size(); }
  Index dimension() const { return terms_->dimension(); }
  const std::vector<expression::Group>& groups() const { return groups_; }

  /// True if the prediction is η itself. One pass then serves for every x.
  bool is_linear() const { return terms_->loss().link() == Link::identity; }

  /// Valid until the next call of anything.
  const Linearisation& at(const Vector& x);

  /// Adds Σ factors[k] ∇²μ_k(x). It is in mean_curvature.cpp.
  void add_curvature(const Vector& x, const Vector& factors, Matrix& hessian);

  // As in SumConstraints.
  void estimate_from(const Vector& anchor, const Batch& batch);
  void stop_estimating() noexcept { batch_.reset(); }
  double terms_read() const { return terms_read_; }

  bool begin_pass(const Vector& x) override;
  void enter(const Piece& piece) override;
  void begin_sweep(int parts) override;
  void observe(int part, const kernels::Selection& block, const double* eta) override;
  void end_sweep() override;
  void end_pass(const Vector& x) override;

 private:
  Index sum_count() const { return count() * (1 + dimension()); }
  double mean_factor() const { return 1 / static_cast<double>(terms_->data().rows()); }
  void unpack(Linearisation& means) const;
  const Linearisation& exact();
  void read_all(const Vector& x);
  void read_piece(const Piece& piece, const Vector& x);
  void estimate(const Vector& x, const Batch& batch);
  void add_remainders(const Vector& x, Batch batch);
  void extrapolate(const Vector& x);

  std::shared_ptr<Terms> terms_;
  std::vector<expression::Group> groups_;
  Vector shares_;
  std::unique_ptr<GroupMeans> staying_;  // For the latest piece with an identity
  std::uint64_t staying_identity_ = 0;
  std::unique_ptr<GroupMeans> passing_;  // And for the latest without
  GroupMeans* means_ = nullptr;          // The one that was entered last

  Linearisation exact_;   // From the latest pass
  Linearisation anchor_;  // Of the estimates
  Linearisation estimate_;
  Vector observed_;  // This rank's sums from the latest pass, until they are added up into `exact_`
  Vector sums_;
  solver::OwnPart own_part_;
  std::optional<Batch> batch_;  // Set while estimating, and numbered among this rank's rows
  double terms_read_ = 0;
};

}  // namespace svrsqp::model
