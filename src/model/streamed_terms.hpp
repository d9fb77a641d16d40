#pragma once

#include "model/row_collector.hpp"
#include "solver/divided/streamed.hpp"

namespace svrsqp::model {

/// Rows that each pass reads from a file, a piece at a time; or no rows at all. Batches are served from the
/// rows that the solver has asked to keep, which are copied out as they pass.
class StreamedTerms final : public Terms, public solver::Streamed {
 public:
  StreamedTerms(const Dataset& data, const TermRules& rules) : Terms(data, rules) {}

  void prepare(int threads) override;
  ObjectiveTraits traits() const override;
  double evaluate(const Vector& x, const Batch& batch, Vector& gradient) override;
  double snapshot(const Vector& x, Vector& gradient) override;
  double survey(const Vector& x, Vector& gradient, Survey& survey) override;
  void gradient_difference(const Vector& x, const Vector& anchor, const Batch& batch,
                           Vector& difference) override;
  void add_curvature(const Vector& x, const Batch& batch, Matrix& hessian) override;
  void gradient_magnitudes(const Vector& x, Vector& magnitudes) override;

  void for_each_piece(const std::function<void(const Piece& piece)>& visit) override;
  void for_each_response(const std::function<void(const Responses& rows)>& visit) const override;
  Piece locate(Batch& batch) override;
  void set_loss(const LossFunction& loss) override;

  Index capacity() const override;
  void keep(std::vector<Index> rows) override;
  void add_full_curvature(const Vector& x, Matrix& hessian) override;

 private:
  /// Rows in memory.
  struct Pool {
    std::vector<Index> rows{};                     // In rising order
    std::unique_ptr<LinearObjective> objective{};  // Null until a pass has fetched them
    std::uint64_t identity = 0;
    Vector anchor{};  // Of the objective's latest snapshot

    Piece piece() const { return {.objective = *objective, .rows = rows, .identity = identity}; }
  };

  /// Also fetches the pool's rows, if they are wanting.
  void pass(Pool& pool, const std::function<void(const Piece& piece)>& visit);

  /// The kept pool if it has all the batch's rows. Any other batch takes a pass of its own.
  Pool& pool_for(Batch& batch);
  bool find_places(const Pool& pool, std::span<const Index> rows);
  double share_of(const Piece& piece) const;

  int threads_ = 1;
  Pool kept_;
  Pool strays_;
  std::uint64_t pools_made_ = 0;
  std::vector<Index> places_;  // Of the latest batch in its pool
  LinearObjective::Scratch scratch_;
  Vector part_;  // One piece's gradient
};

}  // namespace svrsqp::model
