#include "kernels/parallel.hpp"

#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <thread>
#include <vector>

namespace svrsqp::kernels {
namespace {

bool runs_each_part_once(int rounds) {
  for (int round = 0; round < rounds; ++round) {
    std::vector<int> visits(1 + (round % 7));
    for_each_part(static_cast<int>(visits.size()), [&](int part) { ++visits[part]; });
    if (!std::ranges::all_of(visits, [](int count) { return count == 1; })) return false;
  }
  return true;
}

TEST(Parallel, RunsEachPartOnce) { EXPECT_TRUE(runs_each_part_once(2000)); }

TEST(Parallel, ServesSeveralCallersAtOnce) {
  bool other_passed = false;
  std::thread other([&] { other_passed = runs_each_part_once(500); });
  EXPECT_TRUE(runs_each_part_once(500));
  other.join();
  EXPECT_TRUE(other_passed);
}

TEST(Parallel, WorksInAForkedChild) {
  ASSERT_TRUE(runs_each_part_once(20));
  const pid_t child = ::fork();
  if (child == 0) ::_exit(runs_each_part_once(20) ? 0 : 1);
  int status = -1;
  ASSERT_EQ(::waitpid(child, &status, 0), child);
  EXPECT_EQ(status, 0);
}

}  // namespace
}  // namespace svrsqp::kernels
