#pragma once

#include <svrsqp/options.hpp>

#include "solver/published/kkt_system.hpp"

namespace svrsqp::solver {

/// τ after a step's test, (3.7) and (3.8). It never rises.
double next_merit_parameter(double tau, const Direction& direction, const Options& options);

/// Δl = −τ gᵀd + ‖c‖₁    (3.6)
double model_reduction(double tau, const Direction& direction);

/// Option II of SVR-SQP, (3.11) to (3.13), where `lipschitz` is M = τL + Γ.
double adaptive_step_size(double tau, double lipschitz, const Direction& direction, const Options& options);

/// Sto-SQP's step size. It also updates the ratio parameter ξ.
double stochastic_step_size(double tau, double lipschitz, const Direction& direction, const Options& options,
                            double& xi);

}  // namespace svrsqp::solver
