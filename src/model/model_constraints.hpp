#pragma once

#include <memory>
#include <optional>
#include <string>
#include <svrsqp/fit.hpp>
#include <vector>

#include "model/bounds.hpp"
#include "model/mean_predictions.hpp"

namespace svrsqp::model {

/// Who solves the problem, which decides the form that its constraints take.
enum class Recipient {
  default_method,    ///< `fit`, so the problem ends before the model does
  published_method,  ///< Likewise
  caller,            ///< `make_problem`: the problem may outlive the model, and go to any method
};

/// A model's constraints as the solver takes them, and the way back from a result to the rows as written.
class ModelConstraints {
 public:
  ModelConstraints() = default;

  /// Puts the constraints into `problem`, whose objective is over `terms`. For the default method it also
  /// centres the terms' columns, and states the constraints in the variables of Centring. Throws InputError
  /// for a constraint that does not suit the data, and std::invalid_argument for malformed equalities.
  ModelConstraints(const Dataset& data, const ModelSpec& model, const std::shared_ptr<Terms>& terms,
                   Recipient recipient, Problem& problem);

  bool empty() const { return sources_.empty(); }

  /// About constraints that may not say what was meant.
  const std::vector<std::string>& warnings() const { return warnings_; }

  std::span<const expression::Group> groups() const {
    return means_ ? means_->groups() : std::span<const expression::Group>();
  }

  /// One entry for each scalar row, in the order of `Fit::constraints`.
  std::vector<ConstraintRow> rows(const Result& result) const;

  /// See `conflict_among_means`. `problem` and `terms` are the constructor's.
  std::optional<std::string> conflict_among_means(const Problem& problem, const Terms& terms,
                                                  const Options& options) const;

  /// With centred columns a bound on the intercept is a row, which holds only to rounding. If the result is
  /// at such a bound, this gives it exactly.
  std::optional<double> intercept_at_limit(const std::vector<ConstraintRow>& rows,
                                           const Result& result) const;

 private:
  enum class Form { plain_rows, mean_rows, bounds };

  /// Neighbouring rows of one source that went to the solver in the same form.
  struct Run {
    std::size_t source;
    Index count;
    Form form = Form::plain_rows;
    std::size_t bound = 0;              // Their number in `bounds_`
    std::optional<double> intercept{};  // The limit, if this row stands for a bound on the intercept
  };

  void add(std::vector<expression::Link> links, Recipient recipient,
           std::vector<expression::Link>& with_means);
  void add(const LinearEqualities& equalities, Recipient recipient);

  std::vector<std::string> sources_;
  std::vector<std::string> warnings_;
  Index level_ = -1;  // The variable that replaces the intercept, if columns are centred
  std::vector<Run> runs_;
  std::vector<std::shared_ptr<Constraints>> blocks_;  // The rows with means, if any, are the last block
  std::shared_ptr<Bounds> bounds_;                    // Null if there are none
  std::shared_ptr<MeanPredictions> means_;            // Likewise
  std::shared_ptr<Constraints> formulas_of_means_;    // Likewise
};

}  // namespace svrsqp::model
