#pragma once

#include <vector>

#include "expression/tree.hpp"

namespace svrsqp::expression {

/// A formula in postfix order, to be applied to each of `size` elements independently.
struct Stage {
  std::vector<Operation> steps;
  Index size = 1;
};

/// Cuts the expression at `root` into stages: at each sum, and at each scalar formula inside a vector one.
/// The elements of stage 0 are the constraint's rows. Each other stage is summed, and one earlier stage reads
/// that total. So sum((coef - sum(coef) / 13)^2) - 1 becomes
///
///     0: total₁ - 1      1: (coefᵢ - total₂)²      2: total₃ / 13      3: coefᵢ
std::vector<Stage> split_into_stages(const Tree& tree, int root);

}  // namespace svrsqp::expression
