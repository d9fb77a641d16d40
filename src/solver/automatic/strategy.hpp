#pragma once

#include <memory>

#include "solver/automatic/automatic_method.hpp"
#include "solver/automatic/inner_loop.hpp"

namespace svrsqp::solver {

/// Where H comes from.
enum class Regime { sampled_hessian, dense_bfgs, limited_memory, identity };

/// The objective's traits, checked and with their defaults filled in.
ObjectiveTraits complete_traits(const Objective& objective);

Regime choose_regime(const Objective& objective, const ObjectiveTraits& traits, const Ablation& ablation);

/// Each variable's unit, given the Hessian's diagonal at the start if that is known. The stack's Jacobian
/// must be at the start, and may be left elsewhere. `model` may be null.
Vector choose_units(Regime regime, const ObjectiveTraits& traits, const ModelScales* model,
                    const Vector& diagonal, ConstraintStack& constraints, const Separable& separable,
                    const Point& start);

/// A regime's model and inner loop, joined by the descent that they serve.
struct Strategy {
  Strategy(Regime regime, Objective& objective, const ObjectiveTraits& traits, const Survey& survey,
           Frame& frame, Restoration& restoration, Monitor& monitor, const Options& options);

  std::unique_ptr<CurvatureModel> model;
  Descent descent;
  std::unique_ptr<InnerLoop> inner_loop;  ///< Null if batches cannot pay
};

}  // namespace svrsqp::solver
