#include "data/row_stream.hpp"

#include <fmt/format.h>

#include <cmath>

#include "data/files.hpp"
#include "support/shared_data.hpp"

namespace svrsqp::testing {
namespace {

class NewRows : public FileTest {
 protected:
  struct Streamed {
    Rows rows;  // With −1 for a target that is unknown
    int blocks = 0;
    EncodedRows last;
    std::string last_origin;
    std::vector<std::string> warnings;
  };

  static Streamed stream(const std::string& path, const Dataset& trained) {
    const auto rows = data::open_rows(path, trained.schema(), trained.names());
    Streamed all;
    for (EncodedRows& block = all.last; rows->next(block); ++all.blocks) {
      Vector targets = Vector::Constant(block.rows(), -1);
      for (std::size_t i = 0; i < block.targets.size(); ++i) targets[i] = std::fmax(block.targets[i], -1);
      std::ranges::move(rows_of(Dataset(block.features, targets)), std::back_inserter(all.rows));
      all.last_origin = rows->origin(block.rows() - 1);
    }
    all.warnings = rows->warnings();
    return all;
  }

  static std::string text_of(const std::vector<UnseenValue>& values) {
    std::string text;
    for (const auto& [column, value, rows] : values) text += fmt::format("{}={}:{} ", column, value, rows);
    return text;
  }

  static Dataset trained_on_a_table() {
    return read_dataset(
        {file("id,a,y,p,e\nk,1,no,4,1\nl,2,yes,5.5,1\nm,2,yes,6,1\n", "train")},
        {.roles = {
             .target = "y", .ignore = {"id"}, .categorical = {"p"}, .drop_first = true, .exposure = "e"}});
  }
};

TEST_F(NewRows, ColumnsAreMatchedByNameAndEveryRowIsKept) {
  const Streamed all = stream(file("Title\np;more;y;e;a\n5,50;x;yes;2;1,5\n4;;no.;1;\n\n7;;no;;3\n7;;;1;4\n"),
                              trained_on_a_table());
  EXPECT_EQ(all.rows, (Rows{{1, 1.5, 1, 0}, {-1, 0, 0, 0}, {0, 3, 0, 0}, {-1, 4, 0, 0}}));
  EXPECT_EQ(all.last.incomplete, (std::vector{false, true, true, false}));
  EXPECT_EQ(all.last.offsets, (std::vector<double>{std::log(2.0), 0, 0, 0}));
  EXPECT_EQ(text_of(all.last.unseen_levels), "p=7:2 ");
  EXPECT_EQ(text_of(all.last.unseen_labels), "y=no.:1 ");
  EXPECT_EQ(all.last_origin, "f:7");
}

TEST_F(NewRows, AFileWithoutAHeaderHasTheTrainingColumns) {
  const Dataset trained = trained_on_a_table();
  EXPECT_EQ(stream(file("k,3,yes,6,1\n"), trained).rows, (Rows{{1, 3, 0, 1}}));
  const Streamed unlabelled = stream(file("k,3,6,1\n"), trained);
  EXPECT_EQ(unlabelled.rows, (Rows{{-1, 3, 0, 1}}));
  EXPECT_TRUE(unlabelled.last.targets.empty());
  EXPECT_THAT(unlabelled.warnings.at(0), HasSubstr("taken to be 'id', 'a', 'p', 'e'"));
}

TEST_F(NewRows, FaultsAreNamed) {
  const Dataset trained = trained_on_a_table();
  const std::pair<const char*, const char*> faults[] = {
      {"a,p\n1,4\n", "f:1: there is no column 'e'"},
      {"a,p,e\n1,4,1\nx,4,1\n", "f:3: column 'a': 'x' is not a number"},
      {"a,p,e\n", "f: the file is empty"},
      {"3,6,1\n", "f:1: the table has no header and 3 columns"},
      {"1 1:2\n", "f: this is LIBSVM"},
  };
  for (const auto& fault : faults) {
    EXPECT_THAT(error_of([&] { stream(file(fault.first), trained); }), StartsWith(fault.second));
  }
}

TEST_F(NewRows, BlocksAndUnseenValuesStayBounded) {
  std::string text = "a,p,e\n";
  for (int i = 0; i < 20'000; ++i) text += fmt::format("1,k{},1\n", i);
  const Streamed all = stream(file(text), trained_on_a_table());
  EXPECT_EQ(all.rows.size(), 20'000);
  EXPECT_GT(all.blocks, 1);
  EXPECT_EQ(all.last.unseen_levels.size(), 101);
  EXPECT_EQ(all.last.unseen_levels.back().rows, 19'900);
}

TEST_F(NewRows, OneColumnNeedsNoSeparator) {
  const Dataset trained = read_dataset({file("a,y\n1,0\n", "train")}, {.roles = {"y"}});
  EXPECT_EQ(stream(file("a\n1,5\n2,5\n"), trained).rows, (Rows{{-1, 1.5}, {-1, 2.5}}));
  EXPECT_EQ(stream(file("a\n1\n\"\"\n\n"), trained).last.incomplete, (std::vector{false, true}));
}

TEST_F(NewRows, LibsvmMayBeNarrowerOrWiderThanTheModel) {
  const Dataset trained = read_dataset({file("1 1:1 3:2\n", "train")});
  EXPECT_EQ(stream(file("1 1:5\n"), trained).rows, (Rows{{1, 5, 0, 0}}));
  const Streamed wider = stream(file("0\n1 0:9 2:5 4:1\n"), trained);
  EXPECT_EQ(wider.rows, (Rows{{0, 0, 0, 0}, {1, 0, 5, 0}}));
  EXPECT_EQ(wider.warnings.at(0), "f:2: index 0 is not in the model; 2 such entries are skipped");
  EXPECT_EQ(stream(file("x3,x1,x2\n3,1,2\n"), trained).rows, (Rows{{-1, 1, 2, 3}}));
  EXPECT_EQ(stream(file("1 1:5\n"), read_dataset({file("1 0:1 1:2\n", "train")})).rows, (Rows{{1, 0, 5}}));
}

TEST_F(NewRows, ReadsTheAdultTestFile) {
  SVRSQP_REQUIRE_DATA();
  const Streamed all =
      stream(shared_data("adult.test"), read_dataset({shared_data("adult.csv")}, {.roles = {"income"}}));
  EXPECT_EQ(all.rows.size(), 16281);
  EXPECT_EQ(text_of(all.last.unseen_levels), "");
  EXPECT_EQ(text_of(all.last.unseen_labels), "income=<=50K.:12435 income=>50K.:3846 ");
}

}  // namespace
}  // namespace svrsqp::testing
