#pragma once

#include <svrsqp/options.hpp>
#include <svrsqp/problem.hpp>

#include "solver/journal.hpp"

namespace svrsqp::solver {

/// Parts of the method that the benchmarks switch off, to measure what each is worth.
struct Ablation {
  bool inner_loop = true;
  bool scored_sampling = true;
  bool curvature = true;
};

/// Runs `auto`: SVR-SQP with curvature and a safeguard. docs/default-method.md states it.
Result solve_automatic(const Problem& problem, const Options& options, const Ablation& ablation = {},
                       const Journal& journal = {});

}  // namespace svrsqp::solver
