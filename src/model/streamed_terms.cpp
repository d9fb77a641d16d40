#include "model/streamed_terms.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "distributed/cancellation.hpp"

namespace svrsqp::model {

void StreamedTerms::prepare(int threads) {
  threads_ = threads;
  keep({});
}

ObjectiveTraits StreamedTerms::traits() const {
  const double entries = entries_per_row(data());
  const RowCosts costs(data().columns(), entries, entries * (entries + 1) / 2,
                       entries == static_cast<double>(data().columns()));
  return traits_of(column_magnitudes(), dimension(), costs);
}

Index StreamedTerms::capacity() const {
  const double rows = static_cast<double>(division().memory) / RowCollector::bytes_per_row(data());
  return std::max<Index>(1, static_cast<Index>(rows));
}

void StreamedTerms::keep(std::vector<Index> rows) {
  kept_ = {std::move(rows)};
  strays_ = {};
}

void StreamedTerms::set_loss(const LossFunction& loss) {
  Terms::set_loss(loss);
  keep({});
}

void StreamedTerms::pass(Pool& pool, const std::function<void(const Piece& piece)>& visit) {
  std::optional<RowCollector> collector;
  if (!pool.objective && !pool.rows.empty()) collector.emplace(pool.rows, data());
  Index first = 0;
  division().for_each_piece(data::Detail::rows, [&](const Dataset& rows) {
    distributed::poll_own_cancellation();
    const std::unique_ptr<LinearObjective> objective =
        make_objective(rows, targets_of(rows), weights_of(rows));
    objective->swap_scratch(scratch_);
    objective->prepare(threads_);
    const Piece piece{*objective, first};
    visit(piece);
    if (collector) collector->take_from(piece);
    objective->swap_scratch(scratch_);
    first += rows.rows();
  });
  if (!collector) return;
  pool.objective = make_objective(collector->finish(), {}, collector->take_weights());
  pool.objective->prepare(threads_);
  pool.identity = ++pools_made_;
}

void StreamedTerms::for_each_piece(const std::function<void(const Piece& piece)>& visit) {
  pass(kept_, visit);
}

void StreamedTerms::for_each_response(const std::function<void(const Responses& rows)>& visit) const {
  division().for_each_piece(data::Detail::targets, [&](const Dataset& rows) {
    const Vector signs = targets_of(rows);
    visit({signs.size() > 0 ? signs : rows.targets(), weights_of(rows), rows.offsets()});
  });
}

double StreamedTerms::share_of(const Piece& piece) const {
  return static_cast<double>(piece.objective.terms()) / static_cast<double>(terms());
}

double StreamedTerms::snapshot(const Vector& x, Vector& gradient) {
  double value = 0;
  gradient.setZero(dimension());
  take_snapshot(x, [&](const Piece& piece) {
    value += share_of(piece) * piece.objective.snapshot(x, part_);
    gradient += share_of(piece) * part_;
  });
  return value;
}

// The kept rows are scored after the pass, by the diagonal that it has found.
double StreamedTerms::survey(const Vector& x, Vector& gradient, Survey& survey) {
  double value = 0;
  gradient.setZero(dimension());
  survey.diagonal.setZero(dimension());
  Survey own;
  take_snapshot(x, [&](const Piece& piece) {
    own.diagonal.setZero(dimension());
    value += share_of(piece) * piece.objective.survey(x, part_, own);
    gradient += share_of(piece) * part_;
    survey.diagonal += share_of(piece) * own.diagonal;
  });
  own = {survey.diagonal};
  if (kept_.objective) kept_.objective->survey(x, part_, own);
  kept_.anchor = x;
  survey.scores = std::move(own.scores);
  return value;
}

void StreamedTerms::gradient_magnitudes(const Vector& x, Vector& magnitudes) {
  magnitudes.setZero(dimension());
  for_each_piece([&](const Piece& piece) {
    piece.objective.gradient_magnitudes(x, part_);
    magnitudes += share_of(piece) * part_;
  });
}

void StreamedTerms::add_full_curvature(const Vector& x, Matrix& hessian) {
  std::vector<Index> rows;
  std::vector<double> weights;
  for_each_piece([&](const Piece& piece) {
    while (std::ssize(rows) < piece.objective.terms()) rows.push_back(std::ssize(rows));
    weights.resize(piece.objective.terms(), 1 / static_cast<double>(terms()));
    piece.objective.add_curvature(x, {std::span(rows).first(weights.size()), weights}, hessian);
  });
}

// Scored batches rise, so most searches can start where the last one ended.
bool StreamedTerms::find_places(const Pool& pool, std::span<const Index> rows) {
  places_.clear();
  const auto end = pool.rows.end();
  auto place = pool.rows.begin();
  for (const Index row : rows) {
    constexpr Index near = 64;
    const bool is_near = end - place > near && *place <= row && row <= place[near];
    place = is_near ? std::lower_bound(place, place + near, row) : std::ranges::lower_bound(pool.rows, row);
    if (place == end || *place != row) return false;
    places_.push_back(place - pool.rows.begin());
  }
  return true;
}

StreamedTerms::Pool& StreamedTerms::pool_for(Batch& batch) {
  Pool* pool = &kept_;
  if (!find_places(kept_, batch.indices)) {
    pool = &strays_;
    if (!find_places(strays_, batch.indices)) {
      strays_ = {{batch.indices.begin(), batch.indices.end()}};
      std::ranges::sort(strays_.rows);
      find_places(strays_, batch.indices);
    }
  }
  if (!pool->objective) pass(*pool, [](const Piece& /*piece*/) {});
  batch.indices = places_;
  return *pool;
}

Piece StreamedTerms::locate(Batch& batch) { return pool_for(batch).piece(); }

double StreamedTerms::evaluate(const Vector& x, const Batch& batch, Vector& gradient) {
  Batch placed = batch;
  return pool_for(placed).objective->evaluate(x, placed, gradient);
}

void StreamedTerms::gradient_difference(const Vector& x, const Vector& anchor, const Batch& batch,
                                        Vector& difference) {
  Batch placed = batch;
  Pool& pool = pool_for(placed);
  if (pool.anchor.size() != anchor.size() || pool.anchor != anchor) {
    pool.objective->snapshot(anchor, part_);
    pool.anchor = anchor;
  }
  pool.objective->gradient_difference(x, anchor, placed, difference);
}

void StreamedTerms::add_curvature(const Vector& x, const Batch& batch, Matrix& hessian) {
  Batch placed = batch;
  pool_for(placed).objective->add_curvature(x, placed, hessian);
}

}  // namespace svrsqp::model
