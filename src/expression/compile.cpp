#include "expression/compile.hpp"

#include <algorithm>
#include <utility>

#include "expression/nonlinear_rows.hpp"
#include "expression/parser.hpp"

namespace svrsqp::expression {
namespace {

bool reads_beyond(const std::vector<Stage>& stages, Index dimension) {
  const auto is_beyond = [&](const Operation& op) {
    return op.kind == Kind::variable && op.index >= dimension;
  };
  return std::ranges::any_of(stages,
                             [&](const Stage& stage) { return std::ranges::any_of(stage.steps, is_beyond); });
}

void make_rows(const Source& source, const Tree& tree, const Comparison& comparison, Index means,
               Link& link) {
  const int degree = tree[comparison.difference].degree;
  if (degree == 0)
    source.fail(comparison.sign, "there are no variables to constrain: both sides are constant");
  std::vector<Stage> stages = split_into_stages(tree, comparison.difference);
  const Index dimension = link.variables->dimension();
  link.has_means = reads_beyond(stages, dimension);
  if (degree > 1) {
    // Blocks narrow as the text grows, which keeps the workspace to some tens of megabytes at most.
    const Index widest_block = std::clamp<Index>((Index{1} << 20) / tree.size(), 1, 256);
    link.rows =
        std::make_shared<NonlinearRows>(std::move(stages), degree == 2, dimension + means, widest_block);
    return;
  }
  auto rows = std::make_shared<LinearRows>(stages);
  if (!rows->is_finite()) source.fail(comparison.sign, "a constant is not finite once multiplied out");
  if (!rows->has_variables())
    source.fail(comparison.sign, "there are no variables to constrain: they cancel");
  link.is_linear = true;
  if (!link.has_means) link.single_variables = rows->single_variables();
  link.rows = std::move(rows);
}

}  // namespace

std::vector<Link> compile(const ConstraintText& constraint, Scope& scope) {
  const Source source{constraint.text, constraint.place};
  Tree tree(source);
  std::vector<Link> links;
  for (Comparison& comparison : parse(source, scope, tree)) {
    links.push_back({.count = std::max<Index>(tree[comparison.difference].length, 1),
                     .relation = comparison.relation,
                     .text = std::move(comparison.text),
                     .variables = scope.variables});
    make_rows(source, tree, comparison, std::ssize(scope.groups.all()), links.back());
  }
  return links;
}

}  // namespace svrsqp::expression
