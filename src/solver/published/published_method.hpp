#pragma once

#include <svrsqp/options.hpp>
#include <svrsqp/problem.hpp>

#include "solver/journal.hpp"

namespace svrsqp::solver {

/// Runs SVR-SQP, Sto-SQP or Sto-Subgrad-VR as published: nothing here scales, guards or shortens their
/// iterates.
Result solve_published(const Problem& problem, const Options& options, const Journal& journal);

}  // namespace svrsqp::solver
