#pragma once

#include <memory>
#include <optional>
#include <string>
#include <svrsqp/fit.hpp>
#include <vector>

#include "expression/link.hpp"

namespace svrsqp::model {

/// The rows that hold one variable each, as bounds on x. Of those on one side of a variable, the tightest
/// owns the bound: it gives its name and takes the multiplier.
class Bounds : public std::enable_shared_from_this<Bounds> {
 public:
  explicit Bounds(Index dimension);

  /// Returns the number by which `report` knows the link. `variables` are the link's own.
  std::size_t add(expression::Link link, const expression::SingleVariables& variables);

  /// Sets the problem's bounds and their names. Bounds must not cross, so if some do, the pair furthest apart
  /// becomes the problem's last two rows, which the solver then finds to be infeasible.
  void impose_on(Problem& problem);

  /// A row of a link at the result, without its source.
  ConstraintRow report(std::size_t link, Index row, const Result& result) const;

  std::string name(Index variable, bool upper) const;

 private:
  struct Entry {
    expression::Link link;
    expression::SingleVariables variables;
  };

  struct Side {
    Vector limits;
    std::vector<std::size_t> owners;  // Positions in `entries_`
  };

  void tighten_with_last(Side& side, double inwards);
  double multiplier_of(Index variable, const Result& result) const;

  std::vector<Entry> entries_;
  Side lower_;
  Side upper_;
  std::optional<Index> crossed_;  // The variable whose bounds are rows
  Index crossed_row_ = 0;
};

}  // namespace svrsqp::model
