#pragma once

#include <functional>
#include <memory>
#include <span>
#include <svrsqp/types.hpp>

namespace svrsqp {

/// Terms of the sum, each with a weight. It stands for the function Σ_k weights[k] · f_{indices[k]}.
/// The weights include the division by the batch size, so a batch estimates the mean of all terms.
struct Batch {
  std::span<const Index> indices;
  std::span<const double> weights;
};

/// What the default method may assume about an objective.
struct ObjectiveTraits {
  /// True if `add_curvature` is implemented.
  bool has_curvature = false;

  /// For each variable, how far a unit change moves a term: its column's largest magnitude. Empty means
  /// all 1.
  Vector scales{};

  /// The multiply-adds in one term's gradient and in its curvature, on average. 0 means those of a dense row.
  double gradient_cost = 0;
  double curvature_cost = 0;
};

/// Where the curvature lies, at a snapshot. A part that is left empty is unknown.
struct Survey {
  /// The Hessian's diagonal. It arrives as it was at the last iterate, and empty at the start.
  Vector diagonal{};

  /// For each term, a number ≥ 0. Terms are drawn mostly in proportion to these.
  Vector scores{};
};

/// f(x) = (1/N) Σ f_i(x). Three functions are required; the others are hooks for speed.
///
/// Outputs arrive with the right size and arbitrary contents. A NaN or an infinity says that f is undefined
/// at x. An exception passes through `solve` to its caller. Calls come from one thread, and an objective
/// serves one solve at a time.
class SVRSQP_API Objective {
 public:
  virtual ~Objective() = default;

  /// n, the number of variables.
  virtual Index dimension() const = 0;

  /// N, the number of terms.
  virtual Index terms() const = 0;

  /// Returns the batch's value at x and writes its gradient.
  virtual double evaluate(const Vector& x, const Batch& batch, Vector& gradient) = 0;

  /// Called as a solve starts, with the number of threads that the objective may use.
  virtual void prepare(int threads);

  /// Returns f(x) and writes ∇f(x), over all terms. It may cache what speeds up `gradient_difference`.
  virtual double snapshot(const Vector& x, Vector& gradient);

  /// Writes the batch's gradient at x minus its gradient at `anchor`, the point of the latest snapshot.
  virtual void gradient_difference(const Vector& x, const Vector& anchor, const Batch& batch,
                                   Vector& difference);

  // Only the default method calls the rest.

  virtual ObjectiveTraits traits() const;

  /// A snapshot that also fills in what it can of the survey.
  virtual double survey(const Vector& x, Vector& gradient, Survey& survey);

  /// Adds the batch's Hessian at x to the n × n `hessian`, of which only the upper triangle is read.
  virtual void add_curvature(const Vector& x, const Batch& batch, Matrix& hessian);

  /// Writes (1/N) Σ |∇f_i(x)|, entry by entry, which sets the gradient's rounding error.
  virtual void gradient_magnitudes(const Vector& x, Vector& magnitudes);

 private:
  Vector scratch_;
};

/// Returns f_i(x) and writes ∇f_i(x). The gradient arrives filled with zeros.
using TermFunction = std::function<double(const Vector& x, Index i, Vector& gradient)>;

/// The mean of `terms` functions of `dimension` variables.
SVRSQP_API std::shared_ptr<Objective> make_objective(Index dimension, Index terms, TermFunction term);

}  // namespace svrsqp
