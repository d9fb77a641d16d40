#include "model/null_model.hpp"
#include "model/median.hpp"

#include <algorithm>
#include <cmath>

namespace svrsqp::model {
namespace {

// Of the array that `values` makes from some rows.
template <class Values>
double weighted_mean(const Terms& terms, const Values& values) {
  const double sum = terms.sum_responses([&](const Responses& rows) {
    return rows.weights.size() == 0 ? values(rows).sum() : (rows.weights.array() * values(rows)).sum();
  });
  return sum / static_cast<double>(terms.data().rows());
}

double mean_target(const Terms& terms) {
  return weighted_mean(terms, [](const Responses& rows) { return rows.targets.array(); });
}

bool has_offsets(const Terms& terms) {
  const Dataset& data = terms.data();
  if (data.is_whole()) return data.offsets().size() > 0;
  return terms.sum_responses([](const Responses& rows) { return static_cast<double>(rows.offsets.size()); }) >
         0;
}

double mean_offset(const Terms& terms) {
  return weighted_mean(terms, [](const Responses& rows) { return rows.offsets.array(); });
}

// y − offset, for evenly spread rows of those that have weight.
Eigen::ArrayXd sampled_residuals(const Terms& terms) {
  constexpr Index enough = 2048;
  const Index stride = std::max<Index>(1, terms.data().rows() / enough);
  std::vector<double> residuals;
  terms.ranks().together([&] {
    Index i = 0;
    terms.for_each_response([&](const Responses& rows) {
      for (; i < rows.targets.size(); i += rows.has_weight(i) ? stride : 1) {
        if (rows.has_weight(i))
          residuals.push_back(rows.targets[i] - (rows.offsets.size() > 0 ? rows.offsets[i] : 0));
      }
      i -= rows.targets.size();
    });
  });
  residuals = terms.ranks().join(std::move(residuals));
  return Eigen::ArrayXd::Map(residuals.data(), std::ssize(residuals));
}

double median_of(Eigen::ArrayXd values) {
  return median_in({values.data(), static_cast<std::size_t>(values.size())});
}

// exp(intercept) = Σ w y exp((1 − p) offset) / Σ w exp((2 − p) offset)
double log_link_intercept(const Terms& terms) {
  if (!has_offsets(terms)) return std::log(mean_target(terms));
  const double p = terms.loss().variance_power();
  const double centre = mean_offset(terms);
  const auto power = [centre](const Responses& rows, double exponent) {
    return (exponent * (rows.offsets.array() - centre)).exp();
  };
  const double observed = p == 1 ? mean_target(terms) : weighted_mean(terms, [&](const Responses& rows) {
    return rows.targets.array() * power(rows, 1 - p);
  });
  const double expected = weighted_mean(terms, [&](const Responses& rows) { return power(rows, 2 - p); });
  return std::log(observed / expected) - centre;
}

double unchecked_intercept(const Terms& terms) {
  if (terms.loss().kind() == Loss::huber) return median_of(sampled_residuals(terms));
  if (terms.loss().link() == Link::log) return log_link_intercept(terms);
  const double target = mean_target(terms);
  const double offset = has_offsets(terms) ? mean_offset(terms) : 0;
  return (terms.loss().link() == Link::logit ? 2 * std::atanh(target) : target) - offset;
}

}  // namespace

double null_intercept(const Terms& terms) {
  const double intercept = unchecked_intercept(terms);
  return std::isfinite(intercept) ? intercept : 0;
}

double typical_prediction(const Terms& terms) {
  const double mean = mean_target(terms);
  const double size = terms.loss().link() == Link::logit ? (1 - mean * mean) / 4 : mean;
  return terms.loss().link() != Link::identity && std::isnormal(size) ? size : 1;
}

// The median is safe from outliers. Where most residuals are equal, the mean still sees the others.
double residual_spread(const Terms& terms) {
  const Eigen::ArrayXd residuals = sampled_residuals(terms);
  const Eigen::ArrayXd distances = (residuals - (terms.has_intercept() ? median_of(residuals) : 0)).abs();
  for (const double spread : {median_of(distances), distances.mean(), residuals.abs().maxCoeff()}) {
    if (std::isnormal(spread)) return spread;
  }
  return 1;
}

solver::ModelScales response_scales(const Terms& terms) {
  const LossFunction& loss = terms.loss();
  if (loss.link() == Link::logit) return {};
  if (loss.link() == Link::log) {
    const double slope = std::pow(mean_target(terms), 2 - loss.variance_power());
    return std::isnormal(slope) ? solver::ModelScales{.slope = slope, .curvature = slope}
                                : solver::ModelScales{};
  }
  const double spread = residual_spread(terms);
  if (loss.kind() != Loss::huber) return {.predictor = spread, .slope = spread};
  // Only the rows within the threshold have curvature, and a step beyond its width changes which they are.
  constexpr double rough_tol = 1e-4;  // A smoothed loss only leads to the next
  const double slope = std::min(spread, loss.kernel().parameter);
  const double width = std::max(loss.kernel().parameter, loss.kernel().smoothing);
  return {.predictor = std::min(spread, width),
          .slope = slope,
          .curvature = slope / spread,
          .curved_share = slope / spread,
          .least_tol = loss.kernel().smoothing > 0 ? rough_tol : 0};
}

}  // namespace svrsqp::model
