#include "expression/stage.hpp"

#include <algorithm>

namespace svrsqp::expression {
namespace {

/// The stage whose last step is `root`. Appends to `roots` those of the stages that it reads.
Stage flatten(const Tree& tree, int root, std::vector<int>& roots) {
  struct Visit {
    int node;
    bool operands_done;
  };
  Stage stage{{}, std::max<Index>(tree[root].length, 1)};
  std::vector<Visit> visits{{root, false}};
  std::vector<int> operands;  // The steps that no later step has used yet
  const auto use_operand = [&] {
    const int step = operands.back();
    operands.pop_back();
    return step;
  };

  while (!visits.empty()) {
    const Visit visit = visits.back();
    visits.pop_back();
    Operation op = tree[visit.node].op;
    const bool same_for_all_elements = op.a >= 0 && tree[visit.node].length < tree[root].length;
    if (op.kind == Kind::sum || same_for_all_elements) {
      roots.push_back(op.kind == Kind::sum ? op.a : visit.node);
      op = {.kind = Kind::total, .index = std::ssize(roots) - 1};
    } else if (op.a >= 0 && !visit.operands_done) {
      visits.push_back({visit.node, true});
      if (op.b >= 0) visits.push_back({op.b, false});
      visits.push_back({op.a, false});
      continue;
    }
    if (op.b >= 0) op.b = use_operand();
    if (op.a >= 0) op.a = use_operand();
    operands.push_back(static_cast<int>(stage.steps.size()));
    stage.steps.push_back(op);
  }
  return stage;
}

}  // namespace

std::vector<Stage> split_into_stages(const Tree& tree, int root) {
  std::vector<Stage> stages;
  std::vector<int> roots{root};
  while (stages.size() < roots.size()) stages.push_back(flatten(tree, roots[stages.size()], roots));
  return stages;
}

}  // namespace svrsqp::expression
