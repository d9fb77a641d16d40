#include "solver/automatic/sample_size.hpp"

#include <algorithm>
#include <cmath>

#include "solver/divided/divided_objective.hpp"

namespace svrsqp::solver {
namespace {

constexpr double file_pass_cost = 8;  // In passes over memory, if the file is on a fast disk

}  // namespace

SampleSize::SampleSize(Objective& objective, const ObjectiveTraits& traits, double tol)
    : terms_(static_cast<double>(objective.terms())),
      at_hand_(static_cast<double>(largest_batch(objective))),
      full_cost_(traits.curvature_cost / traits.gradient_cost),
      goals_((tol * traits.scales.cwiseMin(1.0)).cwiseMax(30 * epsilon * traits.scales)) {
  // The inner loop corrects H's errors, so a larger sample gains nothing. Without room for that loop, H is
  // exact.
  constexpr double rows_per_variable = 10;
  constexpr double fewest_rows = 200;
  const double needed = std::max(fewest_rows, rows_per_variable * static_cast<double>(objective.dimension()));
  if (at_hand_ < terms_) full_cost_ /= file_pass_cost;
  const double affordable = 0.05 * terms_ / full_cost_;  // A twentieth of a pass
  rows_ = terms_ < 4 * needed ? terms_ : std::max(needed, std::min(affordable, at_hand_));
  if (at_hand_ < terms_) full_cost_ += 1;  // It has to read the file too
}

double SampleSize::digits_to_go(const Frame& frame) const {
  return std::log10(
      (frame.reduced_gradient.array().abs() / (frame.units.unit.array() * goals_.array())).maxCoeff());
}

bool SampleSize::adapt(const Frame& frame, const SampleReport& report) {
  if (is_all()) return false;
  // While the curvature drifts, even Newton's method contracts by only 1/e, so one slow step proves nothing.
  slow_iterations_ = report.contraction > 0.4 ? slow_iterations_ + 1 : 0;
  if (report.shortened || slow_iterations_ >= (report.drifted ? 2 : 1)) {
    rows_ = std::min(terms_, 3 * rows_);
    slow_iterations_ = 0;
    return true;
  }
  if (report.drifted || !(report.contraction < 1)) return false;
  if (!frame.constraints.is_linear() && !is_kept_though_curved(frame)) return false;

  // Once the curvature has settled, one full Hessian serves to the end, and gains some 2.5 digits a pass.
  // A sampled iteration costs about 1.5 passes.
  const double digits = digits_to_go(frame);
  const double sampled_cost = 1.5 * std::ceil(digits / -std::log10(report.contraction));
  if (sampled_cost <= full_cost_ + std::ceil(digits / 2.5)) return false;
  take_all();
  return true;
}

}  // namespace svrsqp::solver
