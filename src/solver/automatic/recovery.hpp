#pragma once

#include "solver/automatic/cheap_rows.hpp"
#include "solver/automatic/feasibility_search.hpp"
#include "solver/automatic/full_evaluator.hpp"
#include "solver/automatic/multiplier_watch.hpp"
#include "solver/automatic/progress.hpp"
#include "solver/automatic/referee.hpp"
#include "solver/automatic/strategy.hpp"

namespace svrsqp::solver {

/// What the run does when ordinary steps lead nowhere. An ending that is returned is the run's.
class Recovery {
 public:
  struct Settings {
    std::uint64_t seed;
    bool objective_is_costly;  ///< Compared with the constraints
    bool may_widen;            ///< A run that stalls for want of multipliers would go on with wider limits
  };

  Recovery(Frame& frame, const CheapRows& cheap_rows, Restoration& restoration, Strategy& strategy,
           FullEvaluator& evaluator, Referee& referee, const Monitor& monitor, const Settings& settings);

  /// True if the planned step is not worth taking, and `restore` must come first.
  bool needs_restoration();

  /// Moves the frame to a feasible point, or ends the run at the least violation found.
  std::optional<Ending> restore();

  /// Hears how a step went, and steps in if the run is stuck.
  std::optional<Ending> follow(const SearchResult& result);

 private:
  bool is_hopeless();
  bool is_on_its_way_to_cheap_rows() const;
  std::optional<Ending> search(Point& point);
  std::optional<Ending> get_unstuck(const SearchResult& result);
  bool try_safer_model();

  Frame& frame_;
  const CheapRows& cheap_rows_;
  Strategy& strategy_;
  FullEvaluator& evaluator_;
  Referee& referee_;
  FeasibilitySearch search_;
  Progress progress_;
  std::optional<MultiplierWatch> multiplier_watch_;
  std::optional<std::pair<Point, Ending>> failed_probe_;
  bool may_probe_;
  bool met_inconsistency_ = false;
  double previous_violation_ = infinity;
  int restorations_ = 0;
  double stationarity_at_fall_back_ = infinity;
  double objective_at_fall_back_ = 0;
};

}  // namespace svrsqp::solver
