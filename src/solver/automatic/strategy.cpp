#include "solver/automatic/strategy.hpp"

#include <algorithm>
#include <stdexcept>

#include "solver/automatic/averaging_loop.hpp"
#include "solver/automatic/batch_descent_loop.hpp"
#include "solver/automatic/constraint_curvature.hpp"
#include "solver/automatic/dense_bfgs.hpp"
#include "solver/automatic/limited_memory.hpp"
#include "solver/divided/divided_objective.hpp"

namespace svrsqp::solver {
namespace {

std::unique_ptr<CurvatureModel> make_model(Regime regime, Objective& objective, const ObjectiveTraits& traits,
                                           const Survey& survey, const Frame& frame, const Options& options) {
  const Index n = objective.dimension();
  if (regime == Regime::sampled_hessian) {
    return std::make_unique<SampledHessian>(objective, traits, survey, frame, options);
  }
  if (regime == Regime::dense_bfgs) return std::make_unique<DenseBfgs>(frame);
  // Pairs are worth keeping until reading them costs about as much as a pass.
  const double pass = traits.gradient_cost * static_cast<double>(objective.terms());
  const auto pairs = static_cast<Index>(std::clamp(pass / static_cast<double>(8 * n), 8.0, 30.0));
  return make_limited_memory(frame, regime == Regime::identity ? 0
                                    : traits.has_curvature     ? pairs
                                                               : std::max<Index>(pairs, 20));
}

Vector objective_units(Regime regime, const ObjectiveTraits& traits, const Vector& diagonal) {
  if (regime == Regime::identity) return Vector::Ones(traits.scales.size());
  if (diagonal.size() == 0 || !all_finite(diagonal)) return traits.scales.cwiseInverse();
  const Eigen::ArrayXd scales = traits.scales;
  const Eigen::ArrayXd root = diagonal.array().abs().sqrt();
  // A dense H absorbs any scaling, so there the units only have to be sane.
  if (regime != Regime::limited_memory) return root.max(scales).inverse();

  // For L-BFGS they are its preconditioner. A ridge puts most eigenvalues of a wide problem in one cluster,
  // which small differences of scale would only spread. So variables near the median share its unit.
  const Eigen::ArrayXd sizes = (root > 0).select(root.max(1e-4 * scales), scales);
  Eigen::ArrayXd sorted = sizes;
  std::nth_element(sorted.begin(), sorted.begin() + sorted.size() / 2, sorted.end());
  return (sizes / 4.0).max(sorted[sorted.size() / 2]).min(2 * sizes).inverse();
}

}  // namespace

ObjectiveTraits complete_traits(const Objective& objective) {
  ObjectiveTraits traits = objective.traits();
  const Index n = objective.dimension();
  if (traits.scales.size() == 0) traits.scales.setOnes(n);
  require_size(traits.scales, n, "the objective's vector of scales");
  if (!all_finite(traits.scales) || traits.scales.minCoeff() <= 0) {
    throw std::invalid_argument("the objective's scales must all be finite and above 0");
  }
  if (!(traits.gradient_cost > 0)) traits.gradient_cost = 2.0 * static_cast<double>(n);
  if (!(traits.curvature_cost > 0))
    traits.curvature_cost = traits.gradient_cost + static_cast<double>(n * n) / 2;
  return traits;
}

// An n × n matrix is affordable if it is small, or no larger than the data.
Regime choose_regime(const Objective& objective, const ObjectiveTraits& traits, const Ablation& ablation) {
  if (!ablation.curvature) return Regime::identity;
  const auto n = static_cast<double>(objective.dimension());
  // The widths up to which factorising, at n³/3 a step, is cheaper than the steps that it saves.
  constexpr double widest_bfgs = 400;
  constexpr double widest_on_any_data = 1200;
  constexpr double widest_on_large_data = 4096;
  if (!traits.has_curvature) return n <= widest_bfgs ? Regime::dense_bfgs : Regime::limited_memory;
  const double pass = traits.gradient_cost * static_cast<double>(objective.terms());
  return n <= widest_on_any_data || (n <= widest_on_large_data && n * n <= pass) ? Regime::sampled_hessian
                                                                                 : Regime::limited_memory;
}

// Units that suit f alone can turn a sphere into a needle. A dense H copes with much of that, and L-BFGS with
// little.
Vector choose_units(Regime regime, const ObjectiveTraits& traits, const ModelScales* model,
                    const Vector& diagonal, ConstraintStack& constraints, const Separable& separable,
                    const Point& start) {
  Vector unit = model == nullptr
                    ? objective_units(regime, traits, diagonal)
                    : model->predictor * objective_units(regime, traits, diagonal / model->curvature);
  // An L1 term that outweighs the loss keeps its variable far below the size that its column suggests.
  if (model != nullptr && separable.has_l1() && regime == Regime::sampled_hessian)
    unit = unit.cwiseMin(model->slope * model->predictor * separable.l1().cwiseInverse());
  if (!constraints.is_linear() && unit.minCoeff() < unit.maxCoeff()) {
    Vector distances = Vector::Zero(constraints.count());
    if (model != nullptr && regime == Regime::sampled_hessian) distances = start.residuals.cwiseAbs();
    even_out_bends(constraints, separable, start.x, distances, regime == Regime::limited_memory ? 2 : 1e3,
                   unit);
  }
  return unit;
}

Strategy::Strategy(Regime regime, Objective& objective, const ObjectiveTraits& traits, const Survey& survey,
                   Frame& frame, Restoration& restoration, Monitor& monitor, const Options& options)
    : model(make_model(regime, objective, traits, survey, frame, options)),
      descent(frame, *model, restoration) {
  // Where few rows have curvature, a batch's gradient jumps as they change, and averaging does not help.
  constexpr double least_curved_share = 0.03;
  if (frame.model != nullptr && frame.model->curved_share < least_curved_share) return;
  if (regime == Regime::sampled_hessian) {
    inner_loop = std::make_unique<AveragingLoop>(objective, survey, frame, descent,
                                                 static_cast<SampledHessian&>(*model), monitor, options.seed);
    return;
  }
  // A sparse batch sees few of the variables, so it needs many rows for each before it says anything of them.
  const Index n = objective.dimension();
  const Index terms = objective.terms();
  const Index for_width = traits.has_curvature ? 16 * n : std::min<Index>(2 * n, terms / 8);
  const Index batch_size =
      std::max({Index{32}, std::min(terms / 32, largest_batch(objective) / 2), for_width});
  if (4 * batch_size > terms) return;
  inner_loop =
      std::make_unique<BatchDescentLoop>(objective, frame, descent, monitor, batch_size, options.seed);
}

}  // namespace svrsqp::solver
