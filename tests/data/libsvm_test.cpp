#include <fmt/format.h>
#include <rapidcheck.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "data/files.hpp"
#include "support/shared_data.hpp"

namespace svrsqp::testing {
namespace {

using Libsvm = FileTest;
using namespace std::string_view_literals;

TEST_F(Libsvm, EveryFormGivesTheCleanResult) {
  const Rows clean{{1, 0.5, 0, -2}, {-1, 0, 0, 0}, {1, 0, 7, 0}};
  const std::u16string marked = u"\ufeff1 1:0.5 3:-2\r\n-1 # \U0001f600\r\n1 2:7\r\n";
  const std::vector<std::string> forms{
      "1 1:0.5 3:-2\n-1\n1 2:7\n",
      "1 1:0.5 3:-2\n-1\n1 2:7",
      "1 1:0.5 3:-2\r\n-1\r\n1 2:7\r\n",
      "1 1:0.5 3:-2\r-1\r1 2:7\r",
      "# a, b\n1 1:0.5 3:-2 # 4:1\n-1#\n1 2:7#x\n",
      "1 qid:7 1:0.5 3:-2\n-1 qid:7\n1 qid:8  2:7\n",
      "\n  1\t1:0.5   3:-2 \n \t\n-1 \n\n1 2:7\t\n\n",
      "1 3:-2 1:0.5\n-1\n1 2:7\n",
      "+1 1:+.5 3:-2e0\n-1.0\n1.0 02:7.\n",
      "1 1:0.5 2:0 3:-2\n-1 1:-0.0 2:1e-999\n1 2:7\n",
      "\ufeff1 1:0.5 3:-2\n\ufeff-1\n1 2:7\n",
      "1\u00a01:0.5 3:\u22122\n\u22121\n1 2:7\n",
      utf16(marked),
      utf16(marked, true),
      utf16(marked.substr(1)),
      utf16(marked.substr(1), true),
  };
  for (const std::string& form : forms) {
    const Dataset data = read_dataset({file(form)});
    EXPECT_EQ(rows_of(data), clean) << form;
    EXPECT_EQ(data.stored_entries(), 3) << form;
  }
}

TEST_F(Libsvm, EveryFaultIsNamedWithItsLine) {
  const std::pair<std::string_view, std::string_view> faults[] = {
      {"1 3:1 3:2", "index 3 is repeated"},
      {"1 3:0 1:1 3:2", "index 3 is repeated"},
      {"1 3:", "'3:' has no value"},
      {"1 3: 4", "'3:' has no value"},
      {"1 3", "expected index:value, found '3'"},
      {"1 3:nan", "the value in '3:nan' is not finite"},
      {"1 3:-inf", "the value in '3:-inf' is not finite"},
      {"1 3:1e999", "the value in '3:1e999' is too large for double precision"},
      {"1 3:1,5", "the value in '3:1,5' is not a number"},
      {"1 3:+-1", "the value in '3:+-1' is not a number"},
      {"1 3:\x1b\xff", R"(the value in '3:\x1b\xff' is not a number)"},
      {"1 -3:1", "the index in '-3:1' is negative"},
      {"1 1.5:1", "the index in '1.5:1' is not a whole number"},
      {"1 qid:x 1:1", "the index in 'qid:x' is not a whole number"},
      {"1 50000001:1", "the index in '50000001:1' is beyond the limit of 50000000 features"},
      {"1 18446744073709551617:1",
       "the index in '18446744073709551617:1' is beyond the limit of 50000000 features"},
      {"NaN 3:1", "the label 'NaN' is not finite"},
      {"1,2 3:1", "the label '1,2' is not a number"},
      {"2:1 3:1", "the line starts with '2:1', where its label should be"},
      {"1 3:1\0 4:1"sv, "found a zero byte: this is binary data, not text"},
  };
  for (const auto& [line, cause] : faults) {
    EXPECT_EQ(read_error(fmt::format("1 1:1\n\n{}\n1 1:1\n", line)), fmt::format("f:3: {}", cause));
  }
  EXPECT_EQ(read_error(std::string(1000, 'z')),
            "f:1: the label '" + std::string(40, 'z') + "...' is not a number");
}

TEST_F(Libsvm, RecognisesTables) {
  for (const char* table :
       {"age,sex\n1,2\n", "1;2,5\n", "1\t2\t3\n", "1, 2, 3\n", "2024-01-01 10:30:00,4\n"}) {
    EXPECT_THAT(read_error(table), ::testing::ContainsRegex("^f:1: .* looks like a table"));
  }
}

TEST_F(Libsvm, RejectsFilesWithoutData) {
  EXPECT_THAT(read_error(""), StartsWith("f: the file is empty"));
  EXPECT_THAT(read_error("# nothing\n\n"), StartsWith("f: the file is empty"));
  EXPECT_THAT(read_error("1\n-1\n"), StartsWith("f: no row has a feature"));
  EXPECT_THAT(read_error("PK\3\4\x14"), StartsWith("f:1: this is a zip archive"));
  EXPECT_THAT(error_of([] { read_dataset({"absent"}); }), StartsWith("absent: cannot open: "));
  EXPECT_THAT(error_of([] { read_dataset({"."}); }), StartsWith(".: is a directory"));
  EXPECT_THROW(read_dataset({}), std::invalid_argument);
}

TEST_F(Libsvm, AnIndexKeepsItsNameAcrossFiles) {
  const Dataset data = read_dataset({file("1 1:2 3:4\n", "a"), file("# b\n2 0:5\n3 1:6\n\n4\n", "b")});
  EXPECT_EQ(rows_of(data), (Rows{{1, 0, 2, 0, 4}, {2, 5, 0, 0, 0}, {3, 0, 6, 0, 0}, {4, 0, 0, 0, 0}}));
  EXPECT_EQ(data.names()[0], "x0");
  EXPECT_EQ(data.names().find("x3"), 3);
  EXPECT_THAT((std::vector{data.origin(0), data.origin(1), data.origin(2), data.origin(3)}),
              ElementsAre("a:1", "b:2", "b:3", "b:5"));
}

TEST_F(Libsvm, FeaturesSetsTheWidth) {
  EXPECT_EQ(rows_of(read_dataset({file("1 2:3\n")}, {.features = 3})), (Rows{{1, 0, 3, 0}}));
  EXPECT_EQ(rows_of(read_dataset({file("1\n")}, {.features = 1})), (Rows{{1, 0}}));
  EXPECT_EQ(read_error("1 3:1\n1 4:1\n", {.features = 3}), "f:2: index 4 is beyond the 3 features requested");
  EXPECT_THAT(read_error("1 3:1\n1 0:1\n", {.features = 3}), HasSubstr("counting from index 0"));
  for (const Index features : {Index{0}, Index{1} << 40}) {
    EXPECT_THAT(error_of<std::invalid_argument>([&] { read_dataset({"f"}, {.features = features}); }),
                HasSubstr("must be from 1 to 50000000"));
  }
}

TEST_F(Libsvm, ChoosesTheLayout) {
  const Dataset pattern = read_dataset({file("1 1:-3 2:-3\n1 1:-3 3:0\n")});
  EXPECT_EQ(pattern.storage().layout, Layout::pattern);
  EXPECT_EQ(pattern.storage().rows.values.size(), 0);
  EXPECT_THAT(list_of(pattern.storage().column_magnitudes), ElementsAre(3, 3, 0));
  EXPECT_EQ(read_dataset({file("1 1:1\n1 2:2\n")}).storage().layout, Layout::dense);
  EXPECT_EQ(read_dataset({file("1 1:1\n1 3:2\n")}).storage().layout, Layout::sparse);
}

TEST_F(Libsvm, ReadsBackWhatWasWritten) {
  EXPECT_TRUE(rc::check([](unsigned seed) {
    std::mt19937 random(seed);
    const auto pick = [&](std::initializer_list<const char*> choices) {
      return choices.begin()[random() % choices.size()];
    };
    const int columns = *rc::gen::inRange(1, 130);
    const unsigned sparsity = *rc::gen::inRange(1U, 5U);
    const unsigned rarity_of_reals = *rc::gen::element(1U, 50U, 1'000'000U);
    Rows rows(*rc::gen::inRange(1, 20), std::vector<double>(columns + 1));
    std::vector<double> magnitudes(columns);
    std::string text;
    for (std::vector<double>& row : rows) {
      row[0] = static_cast<int>(random() % 5) - 2;
      std::vector<std::string> words;
      for (int j = 1; j <= columns; ++j) {
        if (random() % sparsity == 0) {
          const double real =
              std::ldexp(std::normal_distribution()(random), static_cast<int>(random() % 200) - 100);
          row[j] = random() % rarity_of_reals == 0 ? real : 1;
        }
        if (row[j] != 0 || j == columns) words.push_back(fmt::format("{}:{}", j, row[j]));
        magnitudes[j - 1] = std::max(magnitudes[j - 1], std::abs(row[j]));
      }
      if (random() % 4 == 0) std::ranges::shuffle(words, random);
      text += fmt::format("{}", row[0]);
      for (const std::string& word : words) text += pick({" ", " ", "\t", "  "}) + word;
      text += pick({"\n", " \n", "\r\n", "\r", "\n\n", " # note\n"});
    }
    const Dataset data = read_dataset({file(text)});
    RC_ASSERT(rows_of(data) == rows);
    RC_ASSERT(list_of(data.storage().column_magnitudes) == magnitudes);
  }));
}

TEST_F(Libsvm, ReadsPublicDataSets) {
  SVRSQP_REQUIRE_DATA();
  const Dataset both = read_dataset({shared_data("a9a"), shared_data("a9a.t")});
  EXPECT_EQ(both.rows(), 32561 + 16281);
  EXPECT_EQ(both.columns(), 123);
  EXPECT_EQ(both.storage().layout, Layout::pattern);
  EXPECT_EQ(read_dataset({shared_data("sector.scale.bz2")}).columns(), 55197);
}

}  // namespace
}  // namespace svrsqp::testing
