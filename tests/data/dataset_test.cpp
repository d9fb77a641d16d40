#include <algorithm>
#include <cmath>
#include <limits>
#include <random>

#include "data/files.hpp"
#include "data/threads.hpp"

namespace svrsqp::testing {
namespace {

using Construction = FileTest;

TEST_F(Construction, DenseRowsAreTakenOverAndMeasured) {
  constexpr double huge = std::numeric_limits<double>::max();
  Matrix features{{1, -huge, 0}, {-3, huge, 0}};
  const double* memory = features.data();
  const Dataset data(std::move(features), Vector::Ones(2));
  EXPECT_EQ(data.storage().rows.values.data(), memory);
  EXPECT_THAT(list_of(data.storage().column_magnitudes), ElementsAre(3, huge, 0));
  EXPECT_EQ(data.stored_entries(), 6);
  EXPECT_EQ(data.names()[2], "x3");
  EXPECT_EQ(data.origin(1), "row 2");
}

TEST_F(Construction, EveryDenseEntryIsChecked) {
  for (Index rows = 1; rows <= 9; ++rows) {
    for (Index k = 0; k < rows * 5; ++k) {
      Matrix features = Matrix::Zero(rows, 5);
      features.data()[k] = -2;
      EXPECT_EQ(Dataset(features, Vector::Ones(rows)).storage().column_magnitudes[k % 5], 2);
      features.data()[k] = k % 2 == 0 ? std::nan("") : HUGE_VAL;
      EXPECT_THAT(error_of<std::invalid_argument>([&] { return Dataset(features, Vector::Ones(rows)); }),
                  StartsWith("features(" + std::to_string(k / 5) + ", " + std::to_string(k % 5) + ") is "));
    }
  }
}

TEST_F(Construction, SparseRowsStaySparseOrBecomeAPattern) {
  SparseRows rows{2, {0, 2, 3}, {0, 1, 1}, {1, 2, -3}};
  const double* memory = rows.values.data();
  const Dataset sparse(std::move(rows), Vector::Ones(2));
  EXPECT_EQ(sparse.storage().layout, Layout::sparse);
  EXPECT_EQ(sparse.storage().rows.values.data(), memory);
  EXPECT_THAT(list_of(sparse.storage().column_magnitudes), ElementsAre(1, 3));

  const Dataset pattern(SparseRows{2, {0, 2, 3}, {0, 1, 1}, {4, 4, 4}}, Vector::Ones(2));
  EXPECT_EQ(pattern.storage().layout, Layout::pattern);
  EXPECT_EQ(pattern.storage().rows.values.size(), 0);
  EXPECT_EQ(rows_of(pattern), (Rows{{1, 4, 4}, {1, 0, 4}}));
}

TEST_F(Construction, ViewsAreBorrowedAndTheirOwnerKept) {
  auto owner = std::make_shared<SparseRows>(SparseRows{2, {0, 2, 4}, {0, 1, 0, 1}, {1, 2, 3, 4}});
  const std::weak_ptr<SparseRows> alive = owner;
  const double* memory = owner->values.data();
  {
    const Dataset dense(DenseView{2, 2, memory, owner}, Vector::Ones(2));
    const Dataset sparse(SparseView{2, owner->starts, owner->indices, owner->values, owner}, Vector::Ones(2));
    owner.reset();
    for (const Dataset& data : {dense, sparse}) {
      EXPECT_EQ(data.storage().rows.values.data(), memory);
      EXPECT_EQ(rows_of(data), (Rows{{1, 1, 2}, {1, 3, 4}}));
    }
    EXPECT_FALSE(alive.expired());
  }
  EXPECT_TRUE(alive.expired());
}

TEST_F(Construction, ColumnsAreFoundByName) {
  const Schema schema{
      .features = {{"age"}, {"band", {"2", "10", "NA"}, true}}, .target = "y", .labels = {"no", "yes"}};
  const Dataset data(
      Matrix{{30, 0, 0}, {40, 1, 0}, {0, 0, 1}}, Vector{{1, 0, 1}}, {},
      {.schema = schema, .columns = {{.name = "town", .codes = {0, -1, 0}, .levels = {"Ulm"}}}});
  const auto column = [&](const char* name) { return data.column(name).value_or(Column{}); };
  EXPECT_THAT(data.table_columns(), ElementsAre("age", "band", "y", "town"));
  EXPECT_THAT(column("age").numbers, ElementsAre(30, 40, 0));
  EXPECT_THAT(column("band").codes, ElementsAre(0, 1, 2));
  EXPECT_EQ(column("band").numbers.at(1), 10);
  EXPECT_THAT(column("y").codes, ElementsAre(1, 0, 1));
  EXPECT_THAT(column("town").codes, ElementsAre(0, 1, 0));
  EXPECT_THAT(column("town").levels, ElementsAre("Ulm", "NA"));
  EXPECT_FALSE(data.column("height"));

  const Dataset sparse(SparseRows{2, {0, 2, 3}, {0, 1, 1}, {1, 2, -3}}, Vector::Ones(2));
  EXPECT_THAT(sparse.column("x1").value_or(Column{}).numbers, ElementsAre(1, 0));
}

TEST_F(Construction, BadArgumentsAreNamed) {
  const auto error = [](const SparseRows& rows, const Vector& targets = Vector::Ones(2),
                        const ColumnNames& names = {}) {
    return error_of<std::invalid_argument>([&] { return Dataset(rows, targets, names); });
  };
  EXPECT_THAT(error({2, {0}}), StartsWith("features has no rows"));
  EXPECT_THAT(error({Index{1} << 40, {0, 0, 0}}), HasSubstr("from 1 to 50000000"));
  EXPECT_THAT(error({2, {0, 0}}), StartsWith("targets has 2 entries"));
  EXPECT_THAT(error({2, {0, 0, 0}}, Vector::Constant(2, HUGE_VAL)), StartsWith("targets[0] is inf"));
  EXPECT_THAT(error({2, {0, 0, 0}}, Vector::Ones(2), ColumnNames::numbered(3)), StartsWith("names has 3"));
  EXPECT_THAT(error({2, {0, 1, 1}, {0}, {}}), StartsWith("features.values has 0"));
  EXPECT_THAT(error({2, {0, 1, 2}, {0}, {1}}), StartsWith("features.starts runs from 0 to 2"));
  EXPECT_THAT(error({2, {0, 5, 1}, {0}, {1}}), StartsWith("features.starts[2] is 1"));
  EXPECT_THAT(error({2, {0, 1, 1}, {2}, {1}}), StartsWith("features.indices[0] is 2"));
  EXPECT_THAT(error({2, {0, 1, 1}, {-1}, {1}}), StartsWith("features.indices[0] is -1"));
  EXPECT_THAT(error({2, {0, 2, 2}, {1, 1}, {1, 1}}), StartsWith("features.indices[1] is 1"));
  EXPECT_THAT(error({2, {0, 0, 1}, {1}, {std::nan("")}}), StartsWith("features(1, 1) is nan"));
}

// Enough entries for several threads, in rows that range from empty to full.
SparseRows many_ones(Index columns) {
  std::minstd_rand random(static_cast<unsigned>(columns));
  SparseRows rows{columns};
  for (int i = 0; i < 2100 || rows.indices.size() < 110000; ++i) {
    const auto share = random() % 5;
    for (int j = 0; j < columns; ++j) {
      if (random() % 4 < share) rows.indices.push_back(j);
    }
    rows.starts.push_back(std::ssize(rows.indices));
  }
  rows.values.assign(rows.indices.size(), 1);
  return rows;
}

Dataset dataset_of(const SparseRows& rows) { return {rows, Vector::Ones(std::ssize(rows.starts) - 1)}; }

TEST_F(Construction, EveryPartOfManySparseRowsIsChecked) {
  const SparseRows ones = many_ones(40);
  const auto error = [](const SparseRows& rows) {
    return error_of<std::invalid_argument>([&] { return dataset_of(rows); });
  };
  const std::size_t count = ones.starts.size() - 1;
  for (const std::size_t row : {std::size_t{1}, std::size_t{512}, count / 2, count}) {
    for (const std::int64_t near : {ones.starts[row] - 1, ones.starts[row], ones.starts[row] + 1}) {
      const auto k = std::clamp<std::int64_t>(near, 0, ones.starts.back() - 1);
      SparseRows rows = ones;
      rows.values[k] = -3;
      const Dataset data = dataset_of(rows);
      EXPECT_EQ(data.storage().layout, Layout::sparse);
      EXPECT_EQ(data.storage().column_magnitudes[rows.indices[k]], 3);
      EXPECT_EQ(data.storage().column_magnitudes.sum(), 42);
      rows.values[k] = std::nan("");
      EXPECT_THAT(error(rows), HasSubstr(", " + std::to_string(rows.indices[k]) + ") is nan"));
      const bool starts_row = std::ranges::binary_search(ones.starts, k);
      for (const std::int32_t index : {40, starts_row ? -1 : ones.indices[k - 1]}) {
        rows.indices[k] = index;
        EXPECT_THAT(error(rows), StartsWith("features.indices[" + std::to_string(k) + "]"));
      }
    }
  }
  SparseRows infinite = ones;
  std::ranges::fill(infinite.values, HUGE_VAL);
  EXPECT_THAT(error(infinite), HasSubstr(") is inf"));
}

// The rows that phrases stand for.
SparseRows expand(const data::PhraseRows& spelt, Index columns) {
  using data::PhraseRows;
  SparseRows rows{columns};
  const auto add = [&](const auto& self, int symbol) -> void {
    if (symbol < columns) rows.indices.push_back(symbol);
    if (symbol < columns + PhraseRows::blanks) return;
    for (const int part : spelt.phrases.at(symbol - columns - PhraseRows::blanks)) self(self, part);
  };
  for (std::size_t i = 0; i + 1 < spelt.starts.size(); ++i) {
    for (auto k = PhraseRows::chunk * spelt.starts[i]; k < PhraseRows::chunk * spelt.starts[i + 1]; ++k) {
      if (spelt.owners[k / PhraseRows::chunk] == i % 256) add(add, spelt.codes[k] / 2);
    }
    rows.starts.push_back(std::ssize(rows.indices));
  }
  return rows;
}

TEST_F(Construction, PhrasesSpellTheRowsAlikeOnAnyNumberOfThreads) {
  for (const Index columns : {3, 40, 150}) {
    const SparseRows rows = many_ones(columns);
    const auto spell = [&] { return dataset_of(rows).storage().phrases.value_or(data::PhraseRows{}); };
    const data::PhraseRows spelt = spell();
    const SparseRows expanded = expand(spelt, columns);
    EXPECT_FALSE(spelt.phrases.empty());
    EXPECT_TRUE(expanded.starts == rows.starts && expanded.indices == rows.indices) << columns;

    const data::ThreadLimit limit(1);
    EXPECT_EQ(data::granted_threads(8), 1);
    EXPECT_TRUE(spell().codes == spelt.codes) << columns;
  }
}

TEST(ColumnNames, NumberedNamesAreFoundExactly) {
  const ColumnNames names = ColumnNames::numbered(12);
  EXPECT_EQ(names.find("x12"), 11);
  for (const char* absent : {"", "x", "x0", "x13", "x01", "x-1", "x1y", "y1", "x99999999999999999999"}) {
    EXPECT_FALSE(names.find(absent)) << absent;
  }
  EXPECT_EQ(ColumnNames::numbered(12, 0).find("x0"), 0);
  EXPECT_THROW(names[12], std::invalid_argument);
}

TEST(ColumnNames, GivenNamesMustDiffer) {
  const ColumnNames names(std::vector<std::string>{"age", "height"});
  EXPECT_EQ(names[1], "height");
  EXPECT_EQ(names.find("height"), 1);
  EXPECT_FALSE(names.find("x1"));
  EXPECT_THROW(ColumnNames(std::vector<std::string>{"a", "b", "a"}), InputError);
}

}  // namespace
}  // namespace svrsqp::testing
