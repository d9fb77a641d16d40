#include "expression/compile.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "expression/linear_rows.hpp"
#include "expression/names.hpp"
#include "expression/nonlinear_rows.hpp"
#include "expression/parser.hpp"

namespace svrsqp::expression {
namespace {

std::unique_ptr<Rows> make_rows(const Source& source, const Tree& tree, const Comparison& comparison,
                                Index dimension) {
  const int degree = tree[comparison.difference].degree;
  if (degree == 0)
    source.fail(comparison.sign, "there are no variables to constrain: both sides are constant");
  std::vector<Stage> stages = split_into_stages(tree, comparison.difference);
  if (degree > 1) {
    // Blocks narrow as the text grows, which keeps the workspace to some tens of megabytes at most.
    const Index widest_block = std::clamp<Index>((Index{1} << 20) / tree.size(), 1, 256);
    return std::make_unique<NonlinearRows>(std::move(stages), degree == 2, dimension, widest_block);
  }
  auto rows = std::make_unique<LinearRows>(stages);
  if (!rows->is_finite()) source.fail(comparison.sign, "a constant is not finite once multiplied out");
  if (!rows->has_variables())
    source.fail(comparison.sign, "there are no variables to constrain: they cancel");
  return rows;
}

/// The rows of each comparison in a chain, one after another.
class Chain final : public Constraints {
 public:
  Chain(const ConstraintText& constraint, ColumnNames names, bool has_intercept)
      : text_(constraint.text), names_(std::move(names)) {
    const Source source{constraint.text, constraint.place};
    Tree tree(source);
    for (Comparison& comparison : parse(source, names_, has_intercept, tree)) {
      const Node& difference = tree[comparison.difference];
      auto rows = make_rows(source, tree, comparison, names_.size() + (has_intercept ? 1 : 0));
      links_.push_back({count_, std::move(rows), std::move(comparison)});
      count_ += std::max<Index>(difference.length, 1);
      is_linear_ = is_linear_ && difference.degree == 1;
    }
  }

  Index count() const override { return count_; }
  bool is_linear() const override { return is_linear_; }

  void evaluate(const Vector& x, Vector& values) override {
    for (Link& link : links_) link.rows->evaluate(x, link.first, values);
  }

  void jacobian(const Vector& x, Matrix& jacobian) override {
    for (Link& link : links_) link.rows->add_jacobian(x, link.first, jacobian);
  }

  bool add_curvature(const Vector& x, const Vector& multipliers, Matrix& hessian) override {
    for (Link& link : links_) link.rows->add_curvature(x, link.first, multipliers, hessian);
    return true;
  }

  std::optional<double> lipschitz() const override {
    double sum = 0;
    for (const Link& link : links_) {
      const std::optional<double> share = link.rows->lipschitz();
      if (!share) return std::nullopt;
      sum += *share;
    }
    return sum;
  }

  std::string name(Index row) const override {
    const Link& link = *std::prev(std::ranges::upper_bound(links_, row, {}, &Link::first));
    std::string result;
    std::size_t copied = link.comparison.span.begin;
    for (const Span vector : link.comparison.vectors) {
      result.append(text_, copied, vector.begin - copied).append(spell_column(names_[row - link.first]));
      copied = vector.end;
    }
    return result.append(text_, copied, link.comparison.span.end - copied);
  }

 private:
  struct Link {
    Index first;
    std::unique_ptr<Rows> rows;
    Comparison comparison;
  };

  std::string text_;
  ColumnNames names_;
  std::vector<Link> links_;
  Index count_ = 0;
  bool is_linear_ = true;
};

}  // namespace

std::shared_ptr<Constraints> compile(const ConstraintText& constraint, const ColumnNames& names,
                                     bool has_intercept) {
  return std::make_shared<Chain>(constraint, names, has_intercept);
}

}  // namespace svrsqp::expression
