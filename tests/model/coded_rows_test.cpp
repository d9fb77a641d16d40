#include <gtest/gtest.h>

#include <svrsqp/fit.hpp>
#include <svrsqp/table.hpp>

#include "data/storage.hpp"
#include "support/kkt.hpp"
#include "support/problems.hpp"

namespace svrsqp::testing {
namespace {

constexpr Index coded_height = 2100;

Dataset mixed_table(RandomData& random, int numeric, const std::vector<int>& level_counts, bool drop_first) {
  std::vector<Column> columns;
  for (int j = 0; j <= numeric; ++j) {
    const Vector values = random.vector(coded_height).cwiseMax(0.0);
    columns.push_back({"n" + std::to_string(j), {values.begin(), values.end()}});
  }
  for (const int levels : level_counts) {
    Column column{"c" + std::to_string(columns.size())};
    for (int k = 0; k < levels; ++k) column.levels.push_back("level " + std::to_string(k));
    for (Index i = 0; i < coded_height; ++i) column.codes.push_back(random.integer(0, levels - 1));
    columns.insert(columns.begin() + random.integer(0, std::ssize(columns)), std::move(column));
  }
  return make_dataset(std::move(columns), {.target = "n0", .drop_first = drop_first});
}

// The value and gradient of a snapshot and of a batch, then two surveys' diagonal and scores.
std::vector<Vector> products_of(const Dataset& data, const Vector& x, const Batch& batch) {
  const std::shared_ptr<Objective> objective = make_problem(data, {.loss = Loss::poisson}).objective;
  objective->prepare(2);
  std::vector<Vector> results(3, Vector(x.size()));
  const Vector values{{objective->snapshot(x, results[0]), objective->evaluate(x, batch, results[1])}};
  results.push_back(values);
  Survey survey;
  for (int pass = 0; pass < 2; ++pass) objective->survey(x, results[2], survey);
  results.push_back(survey.diagonal);
  results.push_back(survey.scores);
  return results;
}

TEST(CodedRows, GiveWhatThePlainSparseRowsGive) {
  RandomData random(8);
  const struct {
    int numeric;
    std::vector<int> level_counts;
    bool drop_first;
    Index symbols;
  } cases[] = {{1, {9}, false, 1},
               {2, {1, 2, 3, 30, 5}, true, 2},
               {4, {300, 20, 20}, false, 3},
               {7, {17, 17, 17, 17, 17, 2}, true, 5}};
  for (const auto& [numeric, level_counts, drop_first, symbols] : cases) {
    const Dataset table = mixed_table(random, numeric, level_counts, drop_first);
    ASSERT_EQ(table.storage().coded.value_or(data::CodedRows()).symbols, symbols);
    const Dataset plain(table.storage().rows, table.targets());

    std::vector<Index> rows(700);
    for (Index& row : rows) row = random.integer(0, coded_height - 1);
    const std::vector<double> weights(rows.size(), 1e-3);
    const Vector x = 0.1 * random.vector(table.columns() + 1);
    const std::vector<Vector> actual = products_of(table, x, {rows, weights});
    const std::vector<Vector> expected = products_of(plain, x, {rows, weights});
    for (std::size_t k = 0; k < actual.size(); ++k) {
      EXPECT_LE(distance(actual[k], expected[k]), 1e-12 * expected[k].cwiseAbs().maxCoeff())
          << numeric << ", " << k;
    }
  }
}

}  // namespace
}  // namespace svrsqp::testing
