#include "model/null_model.hpp"

#include <algorithm>
#include <cmath>

namespace svrsqp::model {
namespace {

using Column = Eigen::ArrayXd;

double weighted_mean(const LinearObjective& objective, const Eigen::Ref<const Column>& values) {
  const Vector& weights = objective.weights();
  return weights.size() == 0 ? values.mean() : (weights.array() * values).mean();
}

// y − offset, for evenly spread rows of those that have weight.
Column sampled_residuals(const LinearObjective& objective) {
  constexpr Index enough = 2048;
  const Index stride = std::max<Index>(1, objective.terms() / enough);
  const Vector& offsets = objective.offsets();
  std::vector<double> residuals;
  for (Index i = 0; i < objective.terms(); ++i) {
    if (!objective.has_weight(i)) continue;
    residuals.push_back(objective.targets()[i] - (offsets.size() > 0 ? offsets[i] : 0));
    i += stride - 1;
  }
  return Column::Map(residuals.data(), std::ssize(residuals));
}

double median_of(Column values) {
  std::nth_element(values.begin(), values.begin() + values.size() / 2, values.end());
  return values[values.size() / 2];
}

// exp(intercept) = Σ w y exp((1 − p) offset) / Σ w exp((2 − p) offset)
double log_link_intercept(const LinearObjective& objective) {
  const auto targets = objective.targets().array();
  if (objective.offsets().size() == 0) return std::log(weighted_mean(objective, targets));
  const double p = objective.loss().variance_power();
  const double centre = weighted_mean(objective, objective.offsets().array());
  const auto offsets = objective.offsets().array() - centre;
  const double observed = p == 1 ? weighted_mean(objective, targets)
                                 : weighted_mean(objective, targets * ((1 - p) * offsets).exp());
  return std::log(observed / weighted_mean(objective, ((2 - p) * offsets).exp())) - centre;
}

double unchecked_intercept(const LinearObjective& objective) {
  if (objective.loss().kind() == Loss::huber) return median_of(sampled_residuals(objective));
  if (objective.loss().link() == Link::log) return log_link_intercept(objective);
  const double target = weighted_mean(objective, objective.targets().array());
  const double offset =
      objective.offsets().size() > 0 ? weighted_mean(objective, objective.offsets().array()) : 0;
  return (objective.loss().link() == Link::logit ? 2 * std::atanh(target) : target) - offset;
}

}  // namespace

double null_intercept(const LinearObjective& objective) {
  const double intercept = unchecked_intercept(objective);
  return std::isfinite(intercept) ? intercept : 0;
}

double residual_spread(const LinearObjective& objective) {
  const Column residuals = sampled_residuals(objective);
  return (residuals - (objective.has_intercept() ? median_of(residuals) : 0)).abs().mean();
}

double tolerance_factor(const LinearObjective& objective) {
  const LossFunction& loss = objective.loss();
  if (loss.link() == Link::logit) return 1;
  double slope = loss.link() == Link::log ? std::pow(weighted_mean(objective, objective.targets().array()),
                                                     2 - loss.variance_power())
                                          : residual_spread(objective);
  if (loss.kind() == Loss::huber) slope = std::min(slope, loss.kernel().parameter);
  return slope > 0 ? std::clamp(std::pow(10.0, std::ceil(std::log10(slope)) + 1), 1e-100, 1.0) : 1;
}

}  // namespace svrsqp::model
