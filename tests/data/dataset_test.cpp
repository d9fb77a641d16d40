#include <cmath>
#include <limits>

#include "data/files.hpp"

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
