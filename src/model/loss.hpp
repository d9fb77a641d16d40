#pragma once

#include <string_view>
#include <svrsqp/model.hpp>

#include "kernels/losses.hpp"

namespace svrsqp::model {

/// η as a function of the mean.
enum class Link { logit, identity, log };

/// A loss with its parameter, and all that the rest of a model needs to know of it.
class LossFunction {
 public:
  /// From a ModelSpec or a Model. Throws std::invalid_argument for a parameter out of range.
  template <class Settings>
  explicit LossFunction(const Settings& settings)
      : LossFunction(settings.loss, settings.tweedie_power, settings.huber_threshold) {}

  Loss kind() const { return kind_; }
  Link link() const { return link_; }
  const kernels::RowLoss& kernel() const { return kernel_; }

  /// Huber's loss with its corners rounded over this width.
  LossFunction smoothed(double width) const {
    LossFunction loss = *this;
    loss.kernel_.smoothing = width;
    return loss;
  }

  /// For the log link, the p of a variance that is proportional to meanᵖ.
  double variance_power() const;

  /// The prediction at η.
  double mean(double eta) const;

  /// Twice the weighted sum of the losses of up to `block_rows` rows, less twice its least value. A logistic
  /// target is ±1.
  double deviance(Index count, const double* eta, const double* targets, const double* weights) const;

  bool admits(double target) const { return target >= least_target_; }

  /// Why a target is not admitted.
  std::string objection_to(double target) const;

 private:
  LossFunction(Loss kind, double tweedie_power, double huber_threshold);

  Loss kind_;
  Link link_;
  kernels::RowLoss kernel_;
  double least_target_;
};

}  // namespace svrsqp::model
