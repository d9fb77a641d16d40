#include <fcntl.h>
#include <pthread.h>
#include <sys/stat.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <csignal>
#include <thread>

#include "data/byte_source.hpp"
#include "data/files.hpp"

namespace svrsqp::testing {
namespace {

using Streams = FileTest;

TEST_F(Streams, LineEndsAndCharactersMayStraddleBlocks) {
  for (std::size_t length = data::block_bytes - 4; length < data::block_bytes + 4; ++length) {
    EXPECT_EQ(read_dataset({file(std::string(length, '#') + "\r\n1 1:1\r\n")}).origin(0), "f:2");
    const std::u16string wide = std::u16string(length / 2, u'#') + u"\U0001f600\r\n1 1:1\r\n";
    EXPECT_EQ(read_dataset({file(utf16(wide))}).origin(0), "f:2");
  }
}

TEST_F(Streams, ALineMayBeLongerThanABlock) {
  std::string line = "1";
  for (int index = 1; index <= 50'000; ++index) line += " " + std::to_string(index) + ":1";
  EXPECT_EQ(read_dataset({file(line + "\n" + line)}).stored_entries(), 100'000);
}

TEST_F(Streams, BrokenUtf16IsNamedWithItsLine) {
  const std::string good = utf16(u"\ufeff" + std::u16string(300, u'\n'));
  EXPECT_EQ(read_error(good + "1"), "f:301: the UTF-16LE text ends in the middle of a character");
  EXPECT_EQ(read_error(good + "\x01\xdc" + good), "f:301: the UTF-16LE text has an invalid character");
}

TEST_F(Streams, ADashIsStandardInput) {
  const int saved = ::dup(STDIN_FILENO);
  const int input = ::open(file("1 1:2\n").c_str(), O_RDONLY);
  ::dup2(input, STDIN_FILENO);
  EXPECT_EQ(read_dataset({"-"}).origin(0), "<stdin>:1");
  ::dup2(saved, STDIN_FILENO);
  ::close(input);
  ::close(saved);
}

TEST_F(Streams, ProgressCountsAllFilesAndCanCancel) {
  const std::vector paths{file(repeated("1 1:2\n", 30'000), "a"), file("1 1:2\n", "b")};
  std::vector<std::int64_t> seen;
  read_dataset(paths, {.progress = [&](std::int64_t done, std::int64_t total) {
                 EXPECT_EQ(total, 180'006);
                 seen.push_back(done);
               }});
  EXPECT_TRUE(std::ranges::is_sorted(seen));
  EXPECT_EQ(seen.back(), 180'006);
  const ReadOptions cancel{.progress = [](std::int64_t done, std::int64_t) {
    if (done > 0) throw std::range_error("cancelled");
  }};
  EXPECT_THROW(read_dataset(paths, cancel), std::range_error);
}

TEST_F(Streams, ASignalReachesProgressWhileAPipeIsSilent) {
  ASSERT_EQ(::mkfifo("pipe", 0600), 0);
  struct sigaction interrupt{};
  struct sigaction previous{};
  interrupt.sa_handler = [](int) {};
  ::sigaction(SIGUSR1, &interrupt, &previous);

  std::atomic<int> calls = 0;
  std::thread writer([&, reader = ::pthread_self()] {
    const auto interrupt_until = [&](int count) {
      while (calls < count) {
        ::pthread_kill(reader, SIGUSR1);
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
      }
    };
    interrupt_until(3);  // While the reader waits to open the pipe
    std::ofstream pipe("pipe");
    pipe << "1 1:" << std::flush;
    interrupt_until(calls + 5);  // While it waits for data
    pipe << "2\n";
  });
  const Dataset data = read_dataset({"pipe"}, {.progress = [&](std::int64_t, std::int64_t total) {
                                      EXPECT_EQ(total, 0);
                                      ++calls;
                                    }});
  writer.join();
  ::sigaction(SIGUSR1, &previous, nullptr);
  EXPECT_EQ(rows_of(data), (Rows{{1, 2}}));
}

}  // namespace
}  // namespace svrsqp::testing
