#include "expression/chain.hpp"

#include <algorithm>
#include <utility>

#include "solver/limits.hpp"

namespace svrsqp::expression {
namespace {

class Chain final : public Constraints {
 public:
  explicit Chain(std::vector<Link> links) {
    for (Link& link : links) {
      is_linear_ = is_linear_ && link.is_linear;
      const Index first = std::exchange(count_, count_ + link.count);
      links_.push_back({first, std::move(link)});
    }
  }

  Index count() const override { return count_; }
  bool is_linear() const override { return is_linear_; }

  void limits(Vector& lower, Vector& upper) const override {
    using solver::infinity;
    for (const auto& [first, link] : links_) {
      if (link.relation == Relation::at_most) lower.segment(first, link.count).setConstant(-infinity);
      if (link.relation == Relation::at_least) upper.segment(first, link.count).setConstant(infinity);
    }
  }

  void evaluate(const Vector& x, Vector& values) override {
    for (const auto& [first, link] : links_) link.rows->evaluate(x, first, values);
  }

  void jacobian(const Vector& x, Matrix& jacobian) override {
    for (const auto& [first, link] : links_) link.rows->add_jacobian(x, first, jacobian);
  }

  bool add_curvature(const Vector& x, const Vector& multipliers, Matrix& hessian) override {
    for (const auto& [first, link] : links_) link.rows->add_curvature(x, first, multipliers, hessian);
    return true;
  }

  std::optional<double> lipschitz() const override {
    double sum = 0;
    for (const Placed& placed : links_) {
      const std::optional<double> share = placed.link.rows->lipschitz();
      if (!share) return std::nullopt;
      sum += *share;
    }
    return sum;
  }

  std::string name(Index row) const override {
    const auto& [first, link] = *std::prev(std::ranges::upper_bound(links_, row, {}, &Placed::first));
    return link.name(row - first);
  }

 private:
  struct Placed {
    Index first;
    Link link;
  };

  std::vector<Placed> links_;
  Index count_ = 0;
  bool is_linear_ = true;
};

}  // namespace

std::shared_ptr<Constraints> make_chain(std::vector<Link> links) {
  return std::make_shared<Chain>(std::move(links));
}

}  // namespace svrsqp::expression
