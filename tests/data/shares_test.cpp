#include "data/reading.hpp"

namespace svrsqp::testing {
namespace {

using Shares = FileTest;

TEST_F(Shares, RanksReadATableAsOneReaderWould) {
  int faults = 0;
  for (unsigned seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    std::vector paths{file(awkward_table(seed, 150), "a")};
    if (seed % 3 == 0) paths.push_back(file(awkward_table(seed + 100, 40), "b"));
    const Reading alone = reading_of(paths, awkward_roles());
    faults += alone.size() == 1 ? 1 : 0;
    for (const int ranks : {2, 3, 7}) expect_same(reading_of(paths, awkward_roles(), ranks), alone);
  }
  EXPECT_GT(faults, 2);
  EXPECT_LT(faults, 20);
}

TEST_F(Shares, RanksReadLibsvmAsOneReaderWould) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    const std::vector paths{file(awkward_libsvm(seed, 50), "a"), file(awkward_libsvm(3 * seed, 3), "b")};
    const Reading alone = reading_of(paths, {});
    ASSERT_EQ(alone.size(), 54) << alone.front();
    for (const int ranks : {2, 5}) expect_same(reading_of(paths, {}, ranks), alone);
  }
}

TEST_F(Shares, ThreadsReadATableAsOneReaderWould) {
  for (unsigned seed = 0; seed < 4; ++seed) {
    const std::vector paths{file(awkward_table(seed, 36'000))};
    ReadOptions threaded = awkward_roles();
    threaded.threads = 3;
    expect_same(reading_of(paths, threaded), reading_of(paths, awkward_roles()));
  }
}

TEST_F(Shares, RanksMustAgreeOnRolesAndFormat) {
  const std::string path = file("a,b,y\n1,2,3\n4,5,6\n");
  const ReadOptions first{.roles = {.target = "y"}};
  const std::pair<ReadOptions, const char*> cases[] = {
      {{.roles = {.target = "a"}}, "roles.target differs between ranks 0 and 1"},
      {{.roles = {.target = "y", .levels = {{"a", {"4", "1"}}}}}, "roles.levels"},
      {{.format = {.decimal = '.'}, .roles = first.roles}, "format.decimal"}};
  for (const auto& each : cases) {
    const auto read = [&](std::shared_ptr<Communicator> communicator) {
      ReadOptions options = communicator->rank() == 0 ? first : each.first;
      options.communicator = std::move(communicator);
      read_dataset({path}, options);
    };
    EXPECT_THAT(on_ranks(2, read), ::testing::Each(HasSubstr(each.second)));
  }
}

TEST_F(Shares, TruthValuesAreWeightsInEveryWayOfReading) {
  const std::string path = file("a,w,y\n1,True,3\n4,False,6\n");
  EXPECT_THAT(reading_in_every_way(path, {.roles = {.target = "y", .weights = "w"}}),
              ElementsAre(::testing::_, HasSubstr("weight 1"), HasSubstr("weight 0")));
  EXPECT_EQ(
      data::convert_text({path}, {.roles = {.target = "y", .weights = "w"}}, [](std::string_view) {}).rows,
      2);
}

TEST_F(Shares, TimesOfDayAreNotTakenForLibsvmEntries) {
  for (const char* row :
       {"1/13/2012 09:00 EST,1/14/2012 09:00 EST,1\n", "1/13/2012 09:00,1/14/2012 09:00,1\n"})
    EXPECT_EQ(reading_in_every_way(file("a,b,y\n" + repeated(row, 9)), {.roles = {.target = "y"}}).size(),
              10);
}

TEST_F(Shares, TheFirstFaultIsReportedWithItsLine) {
  const std::string rows = repeated("1 1:1\n", 50);
  EXPECT_THAT(reading_of({file(rows + rows + "1 1:x\n" + rows + "1 y\n")}, {}, 4),
              ElementsAre(StartsWith("f:101: ")));
}

TEST_F(Shares, RanksWithOtherBytesAreRefused) {
  const std::vector paths{file("1 1:1\n-1 1:2\n", "a"), file("1 1:1\n-1 1:3\n", "b")};
  const auto read_own = [&](const std::shared_ptr<Communicator>& ranks) {
    read_dataset({paths[ranks->rank()]}, {.communicator = ranks});
  };
  EXPECT_THAT(on_ranks(2, read_own), ::testing::Each(HasSubstr("the file of rank 1 differs")));
}

TEST_F(Shares, RanksMayOutnumberTheRows) {
  const std::vector paths{file("y,a\n1,u\n0,v\n")};
  const ReadOptions options{.roles = {.target = "y"}};
  EXPECT_THAT(reading_of(paths, options, 6), ElementsAre(HasSubstr("a[u] a[v]"), "f:2: 1 1 0", "f:3: 0 0 1"));
}

}  // namespace
}  // namespace svrsqp::testing
