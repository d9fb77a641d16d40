#include <fmt/format.h>

#include <cmath>
#include <svrsqp/table.hpp>

#include "data/files.hpp"

namespace svrsqp::testing {
namespace {

using TableRoles = FileTest;
using Texts = std::vector<std::string>;

/// Rows 1 to `count`, with each {0} as the row's number.
std::string numbered_rows(std::string_view pattern, int count) {
  std::string text;
  for (int i = 1; i <= count; ++i) text += fmt::format(fmt::runtime(pattern), i);
  return text;
}

TEST_F(TableRoles, LevelsThatAreNumbersSortAsNumbers) {
  const std::string path = file("p,y\n10,no\n9,yes\n?,no\n10.0,yes\n007,no\nnone,no\n");
  const Dataset data = read_dataset({path}, {.roles = {.target = "y", .categorical = {"p"}}});
  EXPECT_EQ(names_of(data), "p[007] p[9] p[10] p[none] p[NA]");
  EXPECT_EQ(data.storage().layout, Layout::pattern);
  EXPECT_EQ(data.schema().labels, (Texts{"no", "yes"}));
  EXPECT_EQ(list_of(data.targets()), (std::vector<double>{0, 1, 0, 1, 0, 0}));
  const Dataset dropped =
      read_dataset({path}, {.roles = {.target = "y", .categorical = {"p"}, .drop_first = true}});
  EXPECT_EQ(names_of(dropped), "p[9] p[10] p[none] p[NA]");
  EXPECT_EQ(rows_of(dropped)[4], (std::vector<double>{0, 0, 0, 0, 0}));
}

TEST_F(TableRoles, DroppedRowsLeaveNoTrace) {
  const Dataset data = read_dataset(
      {file("a,g,w,o,e,id,y\n1,\"u\nv\",2,0.5,1,p,1\nNA,x,1,0,1,q,1\n\n3,z,0,1,4,r,0\n4,x,,0,1,s,0\n", "one"),
       file("y;id;e;o;w;g;a\n;t;1;0;1;x;5\n1;;1;0,25;3;z;6\n", "two")},
      {.roles = {.target = "y",
                 .ignore = {"id"},
                 .weights = "w",
                 .offset = "o",
                 .exposure = "e",
                 .missing = ColumnRoles::Missing::drop}});
  EXPECT_EQ(names_of(data), "a g[u\nv] g[z]");
  EXPECT_EQ(rows_of(data), (Rows{{1, 1, 1, 0}, {0, 3, 0, 1}, {1, 6, 0, 1}}));
  EXPECT_EQ(list_of(data.weights()), (std::vector<double>{2, 0, 3}));
  EXPECT_EQ(list_of(data.offsets()), (std::vector{0.5, 1 + std::log(4.0), 0.25}));
  EXPECT_EQ((Texts{data.origin(0), data.origin(1), data.origin(2)}), (Texts{"one:2", "one:6", "two:3"}));
  EXPECT_EQ(data.summary().rows_dropped, 3);
  EXPECT_EQ(data.column("id").value_or(Column{}).levels, (Texts{"p", "r", "NA"}));
  EXPECT_EQ(data.column("e").value_or(Column{}).numbers, (std::vector<double>{1, 4, 1}));
}

TEST_F(TableRoles, LaterFilesMustHaveTheSameColumns) {
  const auto read = [](const char* second) {
    return read_dataset({file("a,y\n1,0\n", "one"), file(second, "two")}, {.roles = {"y"}});
  };
  EXPECT_EQ(rows_of(read("2,1\n")), (Rows{{0, 1}, {1, 2}}));
  EXPECT_THAT(error_of([&] { read("b,y\n2,1\n"); }), StartsWith("two:1: there is no column 'a'"));
  EXPECT_EQ(error_of([&] { read("a,b,y\n2,1,1\n"); }), "two:1: column 'b' is not in the first file");
  EXPECT_THAT(error_of([&] { read("2,1,1\n"); }), StartsWith("two:1: the table has no header and 3 columns"));
  EXPECT_THAT(error_of([&] { read("1 1:2\n"); }), StartsWith("two: this is LIBSVM"));
}

TEST_F(TableRoles, IgnoredColumnsCauseNoErrors) {
  const std::string text =
      "n,id,same,same,a,y\n" + numbered_rows("{0},k{0},,x,1,0\n", 70'000) + "oops,,1,2,2,1\n";
  const Dataset data = read_dataset({file(text)}, {.roles = {.target = "y", .ignore = {"n", "id", "same"}}});
  EXPECT_EQ(names_of(data), "a");
  const std::vector<double> numbers = data.column("n").value_or(Column{}).numbers;
  EXPECT_EQ(numbers.at(69'999), 70'000);
  EXPECT_TRUE(std::isnan(numbers.at(70'000)));
  EXPECT_THAT(error_of([&] { data.column("id"); }), StartsWith("column 'id' was ignored"));
}

TEST_F(TableRoles, EveryFaultIsNamedWithItsPlace) {
  struct Fault {
    std::string text;
    std::string message;
    ColumnRoles roles{"y"};
    FileFormat format{};
  };
  const Fault faults[] = {
      {"a,y\n1,0\nten,1\n3,1\n", "f:3: column 'a': 'ten' is not a number; if the column holds categories"},
      {"a,y\nten,1\n" + numbered_rows("{0},1\n", 99), "f:2: column 'a': 'ten' is not a number"},
      {"a,y\n" + numbered_rows("{0},1\n", 99) + "1O,1\n", "f:101: column 'a': '1O' is not a number"},
      {"a,y\n0,0\n0,1\n0,x\n", "f:4: column 'y': 'x' is not a number"},
      {"a,y\n1,0\ninf,1\n", "f:3: column 'a': 'inf' is not finite"},
      {"a,y\n1,0\n1e999,1\n", "f:3: column 'a': '1e999' is too large"},
      {"a,y\n5%,0\n6%,1\n", "f:2: column 'a': '5%' has a percent or currency sign"},
      {"a;y\n1,250;0\n2,500;1\n", "f:2: column 'a': '1,250' can be read two ways"},
      {"a;y\n1.5;0\n2,5;1\n",
       "f:3: column 'a': '2,5' is not a number, as the column's decimal mark is a point"},
      {"id,y\n" + numbered_rows("k{0},1\n", 10),
       "f: column 'id' has 10 different values in 10 rows, such as 'k1', so it looks like an id; leave it "
       "out with --ignore"},
      {"a,b,y\n1,2,0\n1,?,1\n,2,1\n",
       "f:3: column 'b': the value is missing; --missing drop would leave out 2 of 3 rows"},
      {"a,y\n1,u\n2,\n", "f:3: column 'y': the value is missing"},
      {"a,y\n1,\n", "f:2: column 'y': the value is missing, and every row misses one"},
      {"a,b,y\n1,2\n1,2,0\n1,2,0\n", "f:2: the row has 2 fields, but the table has 3 columns: '1,2'"},
      {"a,y\n1,0\n1,5,0\n", "f:3: the row has 3 fields"},
      {"1,2\n1,2,0\n1,2,0\n", "f:1: the row has 2 fields", {"x3"}},
      {"a,y\nu,0\n\"v,1\nw,0\n", "f:3: a quote opens here and is never closed"},
      {"a,y\n\"u,0\n\"v\",1\n", "f:2: a quote opens here and is never closed"},
      {"\"a,y\n1,0\n", "f:1: a quote opens here and is never closed"},
      {std::string("a,y\n1,0\n\0", 9), "f:3: found a zero byte"},
      {"", "f: the file is empty"},
      {"a,y\n", "f: the file is empty"},
      {"y\n1\n", "f: the table has no column left to predict from"},
      {"a,a,y\n1,2,0\n", "f:1: 2 columns are named 'a'"},
      {"a,b\n1,0\n", "f:1: there is no column 'y'; the columns are 'a', 'b'"},
      {"a,Y\n1,0\n", "f:1: there is no column 'y'; did you mean 'Y'?"},
      {"1,0\n", "f:1: there is no column 'y'; the columns are 'x1', 'x2'. The file has no header"},
      {"a,y\n1,0\n",
       "f:1: this looks like a table, so --target must name the column to predict: one of 'a', 'y'",
       {}},
      {"1 1:2\n", "f: --target is for tables"},
      {"a,y\n1,0\n", "f:1: column 'y' is the target", {.target = "y", .weights = "y"}},
      {"a,w,y\n1,1,0\n1,-1,0\n", "f:3: column 'w': the weight is -1", {.target = "y", .weights = "w"}},
      {"a,w,y\n1,0,0\n", "f: column 'w': every weight is 0", {.target = "y", .weights = "w"}},
      {"a,w,y\n1,high,0\n", "f:2: column 'w': 'high' is not a number", {.target = "y", .offset = "w"}},
      {"a,e,y\n1,0,0\n", "f:2: column 'e': the exposure is 0", {.target = "y", .exposure = "e"}},
      {"1,2,0\n", "f:1: --columns gives 2 names, but the table has 3", {"y"}, {.columns = {"a", "y"}}},
      {"a,y\n\xe9,0\n", "f:2: the utf-8 text has an invalid character", {"y"}, {.encoding = "utf-8"}},
      {"a,y\n1,0\n", "f:1: this system cannot convert elvish", {"y"}, {.encoding = "elvish"}},
      {"a,y\n1,0\n", "f:1: 'a,y' looks like a table", {}, {.kind = FileFormat::Kind::libsvm}},
  };
  for (const Fault& fault : faults) {
    const std::string error = read_error(fault.text, {.format = fault.format, .roles = fault.roles});
    EXPECT_EQ(error.substr(0, fault.message.size()), fault.message) << error;
  }
}

TEST_F(TableRoles, ColumnsInMemoryFollowTheSameRules) {
  const double nan = std::nan("");
  const std::vector<Column> columns{
      {.name = "a", .numbers = {1, nan, 3, 4}},
      {.name = "p", .numbers = {10, 5, 9, nan}},
      {.name = "g", .codes = {2, 0, -1, 3}, .levels = {"x", "unused", "b", "?"}},
      {.name = "y", .numbers = {0, 1, 1, 0}}};
  ColumnRoles roles{.target = "y", .categorical = {"p"}};
  EXPECT_THAT(error_of([&] { make_dataset(columns, roles); }),
              StartsWith("row 2: column 'a': the value is missing"));
  roles.missing = ColumnRoles::Missing::drop;
  const Dataset data = make_dataset(columns, roles);
  EXPECT_EQ(names_of(data), "a p[9] p[10] p[NA] g[b] g[NA]");
  EXPECT_EQ(data.origin(1), "row 3");

  const EncodedRows encoded = encode_rows({columns[2], columns[1], columns[0]}, data.schema());
  EXPECT_EQ(encoded.incomplete, (std::vector{false, true, false, false}));
  EXPECT_EQ(
      rows_of(Dataset(encoded.features, Vector::Zero(4))),
      (Rows{{0, 1, 0, 1, 0, 1, 0}, {0, 0, 0, 0, 0, 0, 0}, {0, 3, 1, 0, 0, 0, 1}, {0, 4, 0, 0, 1, 0, 1}}));
  EXPECT_EQ(encoded.unseen_levels.size(), 2);

  EXPECT_EQ(error_of([&] { make_dataset({{"a", {HUGE_VAL}}, {"y", {1}}}, {"y"}); }),
            "row 1: column 'a': 'inf' is not finite");
  EXPECT_THROW(make_dataset({{"a", {1, 2}}, {"y", {1}}}, {"y"}), std::invalid_argument);
  EXPECT_THROW(make_dataset({{"a", {}, {1}, {"only"}}, {"y", {1}}}, {"y"}), std::invalid_argument);
}

}  // namespace
}  // namespace svrsqp::testing
