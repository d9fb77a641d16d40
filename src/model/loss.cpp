#include "model/loss.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <stdexcept>

namespace svrsqp {
namespace {

struct LossRule {
  std::string_view name;
  kernels::LossKernel kernel;
  model::Link link;
  double least_target;
};

constexpr double any_target = std::numeric_limits<double>::lowest();
constexpr double above_zero = std::numeric_limits<double>::denorm_min();

// In the order of `Loss`.
constexpr std::array<LossRule, 6> loss_rules{{
    {"logistic", kernels::logistic_loss, model::Link::logit, any_target},
    {"squared", kernels::squared_loss, model::Link::identity, any_target},
    {"poisson", kernels::poisson_loss, model::Link::log, 0},
    {"gamma", kernels::gamma_loss, model::Link::log, above_zero},
    {"tweedie", kernels::tweedie_loss, model::Link::log, 0},
    {"huber", kernels::huber_loss, model::Link::identity, any_target},
}};

const LossRule& rule_of(Loss loss) { return loss_rules.at(static_cast<std::size_t>(loss)); }

}  // namespace

std::string_view to_string(Loss loss) { return rule_of(loss).name; }

Loss parse_loss(std::string_view name) {
  std::string names;
  for (const LossRule& rule : loss_rules) {
    if (rule.name == name) return static_cast<Loss>(&rule - loss_rules.data());
    names += fmt::format("{}{}", names.empty() ? "" : ", ", rule.name);
  }
  throw std::invalid_argument(fmt::format("loss is '{}'; it must be one of: {}", name, names));
}

namespace model {

LossFunction::LossFunction(Loss kind, double tweedie_power, double huber_threshold)
    : kind_(kind),
      link_(rule_of(kind).link),
      kernel_{rule_of(kind).kernel, kind == Loss::huber ? huber_threshold : tweedie_power},
      least_target_(rule_of(kind).least_target) {
  if (!(tweedie_power > 1) || !(tweedie_power < 2)) {
    throw std::invalid_argument(fmt::format(
        "tweedie_power is {}; it must be above 1 and below 2, which are the poisson and gamma losses",
        tweedie_power));
  }
  if (!(huber_threshold > 0) || !std::isfinite(huber_threshold)) {
    throw std::invalid_argument(
        fmt::format("huber_threshold is {}; it must be a finite number above 0", huber_threshold));
  }
}

double LossFunction::variance_power() const {
  return kind_ == Loss::poisson ? 1 : kind_ == Loss::gamma ? 2 : kernel_.parameter;
}

double LossFunction::mean(double eta) const {
  if (link_ == Link::logit) return 1 / (1 + std::exp(-eta));
  return link_ == Link::log ? std::exp(eta) : eta;
}

// A loss is least where the mean is the target. That value is 0, unless the link is log and the target above
// 0.
double LossFunction::deviance(Index count, const double* eta, const double* targets,
                              const double* weights) const {
  double slopes[kernels::block_rows];
  double curvatures[kernels::block_rows];
  const double sum = kernel_({count, eta, targets, slopes, curvatures}, weights);
  if (link_ != Link::log) return 2 * sum;
  double best_eta[kernels::block_rows] = {};
  double best_weights[kernels::block_rows] = {};
  for (Index k = 0; k < count; ++k) {
    if (targets[k] == 0) continue;
    best_eta[k] = std::log(targets[k]);
    best_weights[k] = weights[k];
  }
  return 2 * std::max(sum - kernel_({count, best_eta, targets, slopes, curvatures}, best_weights), 0.0);
}

std::string LossFunction::objection_to(double target) const {
  return fmt::format("the target is {}, but the {} loss needs one that is {}", target, to_string(kind_),
                     least_target_ > 0 ? "above 0 (the tweedie loss also takes 0)" : "at least 0");
}

}  // namespace model
}  // namespace svrsqp
