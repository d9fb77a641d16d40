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

 private:
  Vector scratch_;
};

/// Returns f_i(x) and writes ∇f_i(x). The gradient arrives filled with zeros.
using TermFunction = std::function<double(const Vector& x, Index i, Vector& gradient)>;

/// The mean of `terms` functions of `dimension` variables.
SVRSQP_API std::shared_ptr<Objective> make_objective(Index dimension, Index terms, TermFunction term);

}  // namespace svrsqp
