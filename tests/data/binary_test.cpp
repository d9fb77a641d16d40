#include "data/binary/conversion.hpp"
#include "data/reading.hpp"
#include "data/row_stream.hpp"

namespace svrsqp::testing {
namespace {

class Binary : public FileTest {
 protected:
  static std::string bytes_of(const std::vector<std::string>& paths, const ReadOptions& options = {}) {
    std::string bytes;
    const ConversionSummary summary =
        data::convert_text(paths, options, [&](std::string_view more) { bytes += more; });
    EXPECT_EQ(summary.bytes, std::ssize(bytes));
    return bytes;
  }

  static std::string converted(const std::string& path, const ReadOptions& options = {}) {
    return file(bytes_of({path}, options), path + ".svr");
  }

  static void expect_in_every_way(const std::vector<std::string>& paths, ReadOptions options,
                                  const Reading& expected) {
    expect_same(reading_of(paths, options), expected);
    expect_same(reading_of(paths, options, 3), expected);
    options.threads = 2;
    expect_same(reading_of(paths, options), expected);
    options.memory = 0;
    expect_same(reading_of(paths, options, 2), expected);
  }

  /// What `predict` sees of a file.
  static Reading new_rows(const std::string& path, const Dataset& trained) {
    const auto stream = data::open_rows(path, trained.schema(), trained.names());
    Reading reading;
    for (EncodedRows block; stream->next(block);) {
      const Rows rows = rows_of(Dataset(block.features, Vector::Zero(block.rows())));
      for (Index i = 0; i < block.rows(); ++i) {
        reading.push_back(fmt::format("{}: {} {} {}", stream->origin(i), fmt::join(rows[i], " "),
                                      block.targets.empty() ? 0 : block.targets[i],
                                      block.incomplete[i] ? "?" : ""));
      }
    }
    std::ranges::move(stream->warnings(), std::back_inserter(reading));
    return reading;
  }

  static std::string numbered_rows(int rows, std::string_view id) {
    std::string text = "y,id,x\n";
    for (int i = 0; i < rows; ++i) text += fmt::format("{},{}{},{}\n", i % 2, id, i, i % 300);
    return text;
  }
};

TEST_F(Binary, ATableReadsAsItsTextDoes) {
  int compared = 0;
  for (unsigned seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    const std::vector paths{file(awkward_table(seed, 150), "a"), file(awkward_table(seed + 100, 40), "b")};
    const Reading text = reading_of(paths, awkward_roles());
    if (text.size() == 1) {
      EXPECT_EQ(error_of([&] { bytes_of(paths, awkward_roles()); }), text.front());
      continue;
    }
    ++compared;
    expect_in_every_way({file(bytes_of(paths, awkward_roles()))}, {}, text);
    expect_in_every_way({converted("a"), converted("b")}, awkward_roles(), text);
  }
  EXPECT_GT(compared, 8);
}

TEST_F(Binary, LibsvmReadsAsItsTextDoes) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    const std::vector paths{file(awkward_libsvm(seed, 50), "a"), file(awkward_libsvm(3 * seed, 3), "b")};
    const Reading text = reading_of(paths, {});
    expect_in_every_way({file(bytes_of(paths))}, {}, text);
    expect_in_every_way({converted("a"), converted("b")}, {}, text);
    EXPECT_EQ(read_dataset({converted("a", {.features = 900})}).columns(), 900);
  }
}

TEST_F(Binary, RowsSpanBlocksAndOnlyLargeDataStaysInItsFile) {
  const ReadOptions roles{.roles = {.target = "y"}};
  const std::string table = converted(file(numbered_rows(70'000, ""), "table"));
  expect_same(reading_of({table}, {.roles = roles.roles, .memory = 0}, 3), reading_of({"table"}, roles));
  const std::string rows = converted(file(awkward_libsvm(7, 60'000), "rows"));
  expect_same(reading_of({rows}, {.memory = 0}, 3), reading_of({"rows"}, {}));
  EXPECT_TRUE(read_dataset({rows}, {.memory = 100 << 20}).is_whole());
  EXPECT_FALSE(read_dataset({rows}, {.memory = 1 << 20}).is_whole());
}

TEST_F(Binary, RolesMayBeGivenOrChangedLater) {
  const std::string path = converted(file("y,z,p,id\n1,0,4,a\n0,1,5,b\n1,1,4,c\n"),
                                     {.roles = {.target = "y", .ignore = {"z", "id"}}});
  EXPECT_EQ(names_of(read_dataset({path})), "p");
  EXPECT_EQ(names_of(read_dataset({path}, {.roles = {.target = "z", .categorical = {"p"}}})), "y p[4] p[5]");
  EXPECT_EQ(read_dataset({path}).column("id").value_or(Column{}).levels,
            (std::vector<std::string>{"a", "b", "c"}));
  EXPECT_THAT(error_of([&] { read_dataset({converted("f")}); }),
              StartsWith("f.svr: this looks like a table"));
}

TEST_F(Binary, AColumnThatLostItsLevelsSaysHowToKeepThem) {
  const ReadOptions as_levels{.roles = {.target = "y", .categorical = {"id"}}};
  const std::string numbers = converted(file(numbered_rows(20'000, "")));
  EXPECT_THAT(error_of([&] { read_dataset({numbers}, as_levels); }),
              StartsWith("f.svr: column 'id' is stored as numbers"));

  const std::string words = converted(file(numbered_rows(70'000, std::string(500, 'k'))));
  EXPECT_THAT(error_of([&] { read_dataset({words}, {.roles = {.target = "y"}}); }),
              StartsWith("f.svr: column 'id' has too much different text"));
  EXPECT_EQ(names_of(read_dataset({words}, {.roles = {.target = "y", .ignore = {"id"}}})), "x");
}

TEST_F(Binary, AStrayWordIsAWarningUntilItsColumnIsUsed) {
  file(numbered_rows(100, "") + "1,oops,1\n");
  EXPECT_THAT(data::convert_text({"f"}, {}, [](std::string_view) {}).warnings,
              ElementsAre(StartsWith("f:102: column 'id': 'oops'")));
  EXPECT_THAT(error_of([&] { read_dataset({converted("f")}, {.roles = {.target = "y"}}); }),
              StartsWith("f:102: column 'id': 'oops'"));
  EXPECT_EQ(read_dataset({"f.svr"}, {.roles = {.target = "y", .ignore = {"id"}}}).rows(), 101);
}

TEST_F(Binary, PredictionsSeeTheRowsOfTheText) {
  const Dataset table = read_dataset({file("y,x,level\nno,1,k0\nyes,2,k1\n")}, {.roles = {.target = "y"}});
  const std::string rows = file("level,x\nk1,3\nk9,\n,4\nk0,0.5\n", "rows");
  EXPECT_EQ(new_rows(converted(rows), table), new_rows(rows, table));
  const std::string unnamed = file("3,k1\n4,k0\n5,k0\n", "unnamed");
  Reading expected = new_rows(unnamed, table);
  expected.back().insert(unnamed.size(), ".svr");  // The warning that names were assumed
  EXPECT_EQ(new_rows(converted(unnamed, {.format = {.header = false}}), table), expected);
  EXPECT_THAT(error_of([&] { new_rows(converted(file("x,z\n1,2\n")), table); }),
              StartsWith("f.svr: there is no column 'level'"));

  const Dataset sparse = read_dataset({file("1 1:1 5:2\n")});
  file(awkward_libsvm(1, 30));
  EXPECT_EQ(new_rows(converted("f"), sparse), new_rows("f", sparse));
}

TEST_F(Binary, EveryCutAndEveryChangedByteIsDetected) {
  for (const bool is_table : {true, false}) {
    const ReadOptions options{.roles = {.target = is_table ? "y" : ""}};
    const std::string text = file(is_table ? "y,a,b\n1,u,2\n0,v,3.5\n" : "1 1:2 3:4\n-1 2:1\n", "text");
    const Dataset trained = read_dataset({text}, options);
    const std::string bytes = bytes_of({text}, options);
    const auto expect_refusal = [&](const std::string& damaged, std::size_t at) {
      EXPECT_THAT(read_error(damaged), StartsWith("f:")) << at;
      EXPECT_THAT(error_of([&] { new_rows("f", trained); }), StartsWith("f:")) << at;
    };
    for (std::size_t k = 0; k < bytes.size(); ++k) {
      expect_refusal(bytes.substr(0, k), k);
      expect_refusal(std::string(bytes).replace(k, 1, 1, static_cast<char>(bytes[k] ^ (1 << (k % 8)))), k);
    }
    expect_refusal(bytes + bytes, 0);
    EXPECT_THAT(read_error(std::string(bytes).replace(8, 1, "\2")), HasSubstr("format version 2"));
  }
}

TEST_F(Binary, AFileThatChangesBetweenPassesIsDetected) {
  const Dataset data = read_dataset({converted(file("1 1:2\n-1 2:1\n"))}, {.memory = 0});
  converted(file("1 1:3\n-1 2:1\n"));
  EXPECT_THAT(
      error_of([&] { data::division_of(data).for_each_piece(data::Detail::rows, [](const Dataset&) {}); }),
      HasSubstr("changed while in use"));
}

TEST_F(Binary, FilesOfDifferentKindsDoNotMix) {
  const std::string rows = converted(file("1 1:2\n", "rows"));
  const std::string table = converted(file("y,a\n1,2\n", "table"));
  EXPECT_THAT(reading_of({rows, table}, {}), ElementsAre(StartsWith("table.svr: this holds a table")));
  EXPECT_THAT(reading_of({rows, "rows"}, {}), ElementsAre(StartsWith("rows: this is not a binary file")));
  EXPECT_THAT(reading_of({"rows", rows}, {}), ElementsAre(StartsWith("rows.svr: this is the output of")));
}

// The text that the fixtures were converted from is in the expectations.
TEST_F(Binary, VersionOneOpens) {
  const std::string fixtures = SVRSQP_DATA_FIXTURES;
  EXPECT_THAT(reading_of({fixtures + "/libsvm_v1.svr"}, {}),
              ElementsAre(HasSubstr("x1 x2 x3 x4;"), "a.txt:1: 1 0.5 0 -2 0", "a.txt:3: -1 0 0 0 0",
                          "b.txt:1: 1 0 7 7 0"));
  const Reading table = reading_of({fixtures + "/table_v1.svr"}, {});
  ASSERT_EQ(table.size(), 4) << table.front();
  EXPECT_THAT(table[0], StartsWith("3 rows, 9 entries, 1 dropped; size town[Köln] town[NA];"));
  EXPECT_THAT(table[0], HasSubstr("labels no yes"));
  EXPECT_EQ(table[1], "t.csv:2: 1 1.5 0 0 weight 2 a 2");
  EXPECT_EQ(table[2], "t.csv:3: 0 -3 1 0 weight 1 b 1");
  EXPECT_EQ(table[3], "t.csv:6: 0 4 0 1 weight 0.5 d 0.5");
}

}  // namespace
}  // namespace svrsqp::testing
