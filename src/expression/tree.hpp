#pragma once

#include <cstddef>
#include <vector>

#include "expression/operation.hpp"
#include "expression/source.hpp"

namespace svrsqp::expression {

/// The degree given to all that is not a polynomial of degree 2 or less.
inline constexpr int beyond_quadratic = 3;

struct Node {
  Operation op;
  Index length = 0;  ///< Of a vector, or 0 for a scalar
  int degree = 0;    ///< As a polynomial in x
};

/// Builds expressions, folding constants as it goes. The nodes lie in one array and are known by their
/// positions, so that no depth of tree needs recursion. `at` is the byte of the text to blame for an error.
class Tree {
 public:
  explicit Tree(Source source) : source_(source) {}

  const Node& operator[](int node) const { return nodes_[node]; }
  Index size() const { return std::ssize(nodes_); }

  int constant(double number, std::size_t at, Index length = 0);
  int variable(Index index);
  int elements(Index first, Index length);
  int sum(int a, std::size_t at);
  int negate(int a, std::size_t at);
  int call(const Function& function, int a, std::size_t at);
  int binary(Kind kind, int a, int b, std::size_t at);

 private:
  int append(const Operation& op, Index length, int degree);
  int affine(int a, double factor, double offset, Index length);
  int raise_to_constant(int a, double exponent, Index length, std::size_t at);

  Source source_;
  std::vector<Node> nodes_;
};

}  // namespace svrsqp::expression
