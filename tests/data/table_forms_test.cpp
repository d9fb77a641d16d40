#include <fmt/format.h>
#include <rapidcheck.h>

#include <cmath>
#include <random>
#include <svrsqp/table.hpp>

#include "data/files.hpp"
#include "support/shared_data.hpp"

namespace svrsqp::testing {
namespace {

using TableForms = FileTest;

TEST_F(TableForms, EveryFormGivesTheCleanResult) {
  const std::u16string wide = u"\ufeffsize\ttown\ty\r\n1.5\tUlm\t1\r\n-2\tKöln\t0\r\n1250\tNA\t1\r\n";
  const std::string forms[] = {
      "size,town,y\n1.5,Ulm,1\n-2,Köln,0\n1250,NA,1\n",
      "size,town,y\r\n1.5,Ulm,1\r\n-2,Köln,0\r\n1250,?,1",
      "size;town;y\r1.5;Ulm;1\r-2;Köln;0\r1250;;1\r",
      "size;town;y\n1,5;Ulm;1\n-2;Köln;0\n1250;;1\n",
      "size;town;y\n1,5;Ulm;1\n-2;Köln;0\n1.250,0;;1\n",
      "size;town;y\n1,5;Ulm;1\n-2;Köln;0\n1\u202f250;;1\n",
      "size,town,y\n\"1,5\",Ulm,1\n-2,Köln,0\n1250,,1\n",
      "size,town,y\n1.5,Ulm,1\n\u22122,Köln,0\n\"1,250.00\",#N/A,1\n",
      "size|town|y\n1.5|Ulm|1\n-2|Köln|0\n1250||1\n",
      "| size | town | y |\n| 1.5 | Ulm | 1 |\n| -2 | Köln | 0 |\n| 1250 | | 1 |\n",
      "size  town y\n 1.5  Ulm  1\n  -2 \"Köln\" 0 \n1250  NA   1\n",
      "\ufeffsize,town,y\n1.5,Ulm,1\n-2,Köln,0\n1.25e3,NA,1.0\n",
      utf16(wide),
      utf16(wide.substr(1), true),
      "size,town,y\n1.5\xa0,Ulm,1\n-2,K\xf6ln,0\n1250,NA,1\n",
      " size , town ,\ty\n 1.5 , Ulm ,\t1\n -2 , \"Köln\" ,\t0\n 1250 , ? ,\t1 \n",
      "\"size\",\"town\",\"y\"\n\"1.5\",\"Ulm\",\"1\"\n\"-2\",\"Köln\",\"0\"\n\"1250\",\"\",\"1\"\n",
      "Towns by size\n\nsize,town,y\n1.5,Ulm,1\n-2,Köln,0\n1250,NA,1\n",
      "Towns,,\n,,\nsize,town,y\n1.5,Ulm,1\n-2,Köln,0\n1250,NA,1\n",
      "Towns, by size, 2024\ntarget,y\nsize,town,y\n1.5,Ulm,1\n-2,Köln,0\n1250,NA,1\n",
      "Towns, by size\nsize;town;y\n1,5;Ulm;1\n-2;Köln;0\n1250;;1\n",
      "sep=;\nsize;town;y\n1.5;Ulm;1\n-2;Köln;0\n1250;;1\n",
      "# size,town,y\n1.5,Ulm,1\n# A note\n-2,Köln,0\n1250,NA,1\n\x1a",
      "\n\nsize,town,y\n\n1.5,Ulm,1\n,,\n , \n-2,Köln,0\n\"\",\"\",\"\"\n1250,NA,1\n,,\n",
      repeated("\n", 140'000) + "size,town,y\n1.5,Ulm,1\n-2,Köln,0\n1250,NA,1\n",
      "size,town,y,,\n1.5,Ulm,1,,\n-2,Köln,0\n1250,NA,1,\n",
      "size,town,y\n1.5,Ulm,1,\n-2,Köln,0,\n1250,NA,1,\n",
      ",size,town,y\n0,1.5,Ulm,1\n1,-2,Köln,0\n2,1250,,1\n",
      "Unnamed: 0,size,town,y\n0,1.5,Ulm,1\n1,-2,Köln,0\n2,1250,,1\n",
      "\"\",\"size\",\"town\",\"y\"\n\"1\",1.5,\"Ulm\",1\n\"2\",-2,\"Köln\",0\n\"3\",1250,NA,1\n",
      "\"size\" \"town\" \"y\"\n\"1\" 1.5 \"Ulm\" 1\n\"2\" -2 \"Köln\" 0\n\"3\" 1250 NA 1\n",
      "size,town,y\n1.5,Ulm,1\n\ufeffsize,town,y\n-2,Köln,0\n1250,NA,1\n",
      "y,size,notes,town\n1,1.5,,Ulm\n0,-2,,Köln\n1,1250,,NA\n",
  };
  for (const std::string& form : forms) {
    SCOPED_TRACE(form);
    EXPECT_EQ(error_of([&] {
                const Dataset data = read_dataset({file(form)}, {.roles = {"y"}});
                EXPECT_EQ(names_of(data), "size town[Köln] town[Ulm] town[NA]");
                EXPECT_EQ(rows_of(data), (Rows{{1, 1.5, 0, 1, 0}, {0, -2, 1, 0, 0}, {1, 1250, 0, 0, 1}}));
              }),
              "no error");
  }
}

TEST_F(TableForms, AFileWithoutAHeaderKeepsItsFirstRow) {
  const Rows clean{{1, 1.5, 0, 1}, {0, 2.5, 1, 0}, {1, 3, 0, 1}};
  for (const char* form :
       {"1.5,b,y\n2.5,a,n\n3,b,y\n", "1,5;b;y\n2,5;a;n\n3;b;y\n", "1.5\tb\ty\n2.5\ta\tn\n3\tb\ty\n",
        "|1x3 A title\n1.5, b, y\n2.5, a, n\n3, b, y\n", "1.5,b,y,\n2.5,a,n,\n3,b,y,\n"}) {
    EXPECT_EQ(rows_of(read_dataset({file(form)}, {.roles = {"x3"}})), clean) << form;
    const Dataset named =
        read_dataset({file(form)}, {.format = {.columns = {"a", "g", "y"}}, .roles = {"y"}});
    EXPECT_EQ(rows_of(named), clean) << form;
    EXPECT_EQ(names_of(named), "a g[a] g[b]");
  }
  EXPECT_EQ(
      read_dataset({file("a,y\nb,n\na,n\n")}, {.format = {.columns = {"g", "y"}}, .roles = {"y"}}).rows(), 3);
}

TEST_F(TableForms, EachGuessCanBeOverridden) {
  const auto read = [](std::string_view text, const FileFormat& format, const char* target = "y") {
    const Dataset data = read_dataset({file(text)}, {.format = format, .roles = {target}});
    return fmt::format("{} = {}", names_of(data), rows_of(data)[0][1]);
  };
  EXPECT_EQ(read("a:y\n2:1\n", {.separator = ':'}), "a = 2");
  EXPECT_EQ(read("a;y\n1,250;1\n", {.decimal = ','}), "a = 1.25");
  EXPECT_EQ(read("a;y\n1,250;1\n", {.decimal = '.'}), "a = 1250");
  EXPECT_EQ(read("a;y\n1.250;1\n", {.decimal = ','}), "a = 1250");
  EXPECT_EQ(read("\xb3,y\n2,1\n", {.encoding = "latin2"}), "ł = 2");
  EXPECT_EQ(read("\xe9,y\n2,1\n", {.encoding = "latin-1"}), "é = 2");
  EXPECT_EQ(read("\x80,y\n2,1\n", {}), "€ = 2");
  EXPECT_EQ(read("b,y\na,y\n2,1\n", {.skip_lines = 1}), "a = 2");
  EXPECT_EQ(read("a,b\nc,d\n", {.header = false}, "x2"), "x1[a] x1[c] = 1");
  EXPECT_EQ(read("2023,2024\n2,1\n", {.header = true}, "2024"), "2023 = 2");
  EXPECT_EQ(read("0,1\n0,1\n2,1\n", {}, "1"), "0 = 0");
  EXPECT_EQ(read("old,names\n2,1\n", {.columns = {"a", "y"}}), "a = 2");
  EXPECT_EQ(read("1 3:4\n", {.kind = FileFormat::Kind::table}, "x1"), "x2[3:4] = 1");
}

TEST_F(TableForms, SaysWhatItDid) {
  const ReadSummary summary = read_dataset({file(";a;b;c;y\n0;1,5;1.250;;1\n1;2;3;;\n2;3;4;;0\n")},
                                           {.roles = {.target = "y", .missing = ColumnRoles::Missing::drop}})
                                  .summary();
  EXPECT_EQ(summary.format, "semicolon-separated table with decimal commas");
  EXPECT_EQ(summary.rows_dropped, 1);
  EXPECT_EQ(summary.columns_dropped,
            (std::vector<std::string>{"column 1 (an unnamed index)", "'c' (empty)"}));
  EXPECT_THAT(summary.warnings.at(0), StartsWith("f:2: column 'b': '1.250' is read as 1250"));
}

TEST_F(TableForms, WarnsOfTextThatLooksWrong) {
  const auto warning = [](const char* text) {
    const Dataset data = read_dataset({file(text)}, {.roles = {"y"}});
    return data.summary().warnings.empty() ? "none" : data.summary().warnings.front();
  };
  EXPECT_EQ(warning("a,y\ngr\xf6\xdf,1\n"), "none");
  EXPECT_THAT(warning("a;y\n1.250;1\n"), StartsWith("f: column 'a': '1.250' is read with a decimal point"));
  EXPECT_EQ(warning("a;y\n1.250;1\n1.5;0\n"), "none");
  EXPECT_THAT(warning("a,y\n\xcc\xe8\xf0,1\n"), HasSubstr("--encoding"));
  EXPECT_EQ(warning("a,y\nUlm,1\nULM.,1\n"), "column 'a': 'ULM.' and 'Ulm' count as different values");
}

TEST_F(TableForms, AHashMayBePartOfAName) {
  const auto columns = [](const char* text, const char* target) {
    return read_dataset({file(text)}, {.roles = {target}}).schema().columns;
  };
  EXPECT_THAT(columns("# claims,a\n1,2\n", "# claims"), ElementsAre("# claims", "a"));
  EXPECT_THAT(columns("# of claims,y\n1,2\n", "y"), ElementsAre("# of claims", "y"));
  EXPECT_THAT(columns("\"# claims\",y\n1,2\n", "y"), ElementsAre("# claims", "y"));
  EXPECT_THAT(columns("# rooms,# baths,y\n1,2,3\n", "y"), ElementsAre("# rooms", "# baths", "y"));
  EXPECT_THAT(columns("# of claims,a\n1,2\n", "of claims"), ElementsAre("of claims", "a"));
  EXPECT_THAT(columns("# a,y\n1,2\n", "y"), ElementsAre("a", "y"));
}

TEST_F(TableForms, TheLastLetterOfAFileIsNotHeldBack) {
  for (const auto& [encoding, letter, expected] :
       {std::tuple("cp1258", "a", "b[xa]"), std::tuple("cp1255", "\xe0", "b[x\u05d0]")}) {
    const std::string path = file(std::string("y,b\n1,x") + letter);
    EXPECT_EQ(names_of(read_dataset({path}, {.format = {.encoding = encoding}, .roles = {"y"}})), expected);
  }
}

TEST_F(TableForms, ShortNumbersAreReadExactly) {
  std::mt19937 random(1);
  std::string text = "a,y\n";
  std::vector<double> expected;
  for (int i = 0; i < 5000; ++i) {
    std::string number =
        std::to_string(1'000'000'000 + (random() % 1'000'000'000)).substr(1, 1 + (random() % 9));
    if (random() % 4 != 0) number.insert(random() % (number.size() + 1), ".");
    if (random() % 4 == 0) number.insert(0, "-");
    expected.push_back(std::stod(number));
    text += "1," + number + "\n";
  }
  EXPECT_EQ(list_of(read_dataset({file(text)}, {.roles = {"y"}}).targets()), expected);
  for (const std::string stray : {".", "-", "-.", "1.2.3", "1/2", "1:2", "--1", "1-", "1é"}) {
    EXPECT_THAT(read_error(fmt::format("{}1,{}", text, stray), {.roles = {"y"}}),
                StartsWith("f:5002: column 'y': "))
        << stray;
  }
}

TEST_F(TableForms, ADecimalCommaMayFirstAppearLate) {
  const std::string text = "a;y\n" + repeated("1;0\n", 40'000) + "2,5;1\n1,250;1\n";
  const Rows rows = rows_of(read_dataset({file(text)}, {.roles = {"y"}}));
  EXPECT_EQ(rows[40'000][1], 2.5);
  EXPECT_EQ(rows[40'001][1], 1.25);
}

TEST_F(TableForms, ReadsBackWhatWasWritten) {
  EXPECT_TRUE(rc::check([](unsigned seed) {
    std::mt19937 random(seed);
    const char separator = ",;\t|"[random() % 4];
    const bool decimal_comma = random() % 2 == 0;
    const std::string line_end = std::array{"\n", "\r\n", "\r"}[random() % 3];
    const auto field = [&](const std::string& text) {
      if (text.find_first_of({separator, '"', '\n'}) == std::string::npos && random() % 4 != 0) return text;
      std::string quoted = "\"";
      for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
      return quoted + (random() % 4 == 0 ? "\" " : "\"");
    };
    const std::vector<std::string> levels{"a",         "a long level", "b,c;d|e\tf",
                                          "say \"x\"", "two\n\nlines", "é"};
    std::vector<Column> columns(2 + (random() % 5));
    std::string text = random() % 3 == 0 ? "A title" + line_end : "";
    for (std::size_t j = 0; j < columns.size(); ++j) {
      columns[j] = {.name = fmt::format("c{}", j),
                    .levels = random() % 2 == 0 ? levels : std::vector<std::string>()};
      text += field(columns[j].name) + (j + 1 < columns.size() ? std::string(1, separator) : line_end);
    }
    std::int64_t last_line = 0;
    for (unsigned rows = 1 + (random() % 80); rows > 0; --rows) {
      if (random() % 10 == 0) text += line_end;
      last_line = 1 + std::ranges::count_if(
                          text, [&](char c) { return c == '\n' || (c == '\r' && line_end == "\r"); });
      for (Column& column : columns) {
        std::string cell;
        if (column.levels.empty()) {
          const double real =
              std::ldexp(std::normal_distribution()(random), static_cast<int>(random() % 80) - 40);
          cell = fmt::format("{}", column.numbers.emplace_back(random() % 3 == 0 ? random() % 3 : real));
          if (decimal_comma) std::ranges::replace(cell, '.', ',');
        } else {
          cell = levels[column.codes.emplace_back(random() % levels.size())];
        }
        text += field(cell) + (&column != &columns.back() ? std::string(1, separator) : line_end);
      }
    }
    const ColumnRoles roles{"c0"};
    const Dataset read = read_dataset({file(text)}, {.roles = roles});
    const Dataset made = make_dataset(columns, roles);
    RC_ASSERT(names_of(read) == names_of(made));
    RC_ASSERT(rows_of(read) == rows_of(made));
    RC_ASSERT(read.origin(read.rows() - 1) == fmt::format("f:{}", last_line));
    for (const Column& written : columns) {
      const Column found = read.column(written.name).value_or(Column{});
      RC_ASSERT(found.numbers == written.numbers);
      for (std::size_t i = 0; i < written.codes.size(); ++i) {
        RC_ASSERT(found.levels.at(found.codes.at(i)) == levels[written.codes[i]]);
      }
    }
  }));
}

TEST_F(TableForms, ReadsPublicTables) {
  SVRSQP_REQUIRE_DATA();
  const Dataset adult = read_dataset({shared_data("adult.csv")}, {.roles = {"income"}});
  EXPECT_EQ(adult.columns(), 108);
  EXPECT_EQ(adult.storage().layout, Layout::sparse);
  const Dataset padded = read_dataset({shared_data("adult.data")},
                                      {.format = {.columns = adult.schema().columns}, .roles = {"income"}});
  EXPECT_EQ(names_of(padded), names_of(adult));
  EXPECT_TRUE(std::ranges::equal(padded.storage().rows.indices, adult.storage().rows.indices));
  EXPECT_TRUE(std::ranges::equal(padded.storage().rows.values, adult.storage().rows.values));
  EXPECT_EQ(read_dataset({shared_data("crohn_log.csv")}, {.roles = {"crohn"}}).columns(), 48);
}

}  // namespace
}  // namespace svrsqp::testing
