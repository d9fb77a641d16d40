#include <fcntl.h>
#include <gmock/gmock.h>
#include <sys/stat.h>

#include <svrsqp/report.hpp>

#include "support/scratch_folder.hpp"

namespace svrsqp {
namespace {

namespace fs = std::filesystem;
using ::testing::ElementsAre;
using ::testing::StartsWith;
using ::testing::ThrowsMessage;

class OutputFile : public ::testing::Test {
 protected:
  testing::ScratchFolder folder;
};

TEST_F(OutputFile, LeavesOnlyTheFileWithOrdinaryPermissions) {
  folder.write("plain", "");
  write_file(folder.path("out"), "text");
  EXPECT_EQ(folder.read("out"), "text");
  EXPECT_THAT(folder.names(), ElementsAre("out", "plain"));
  EXPECT_EQ(fs::status(folder.path("out")).permissions(), fs::status(folder.path("plain")).permissions());
}

TEST_F(OutputFile, ReplacesInOneStepAndKeepsPermissions) {
  folder.write("out", "before");
  fs::permissions(folder.path("out"), fs::perms::owner_read | fs::perms::owner_write);
  std::ifstream early_reader(folder.path("out"));
  write_file(folder.path("out"), "new");
  std::string seen;
  early_reader >> seen;
  EXPECT_EQ(seen, "before");
  EXPECT_EQ(folder.read("out"), "new");
  EXPECT_EQ(fs::status(folder.path("out")).permissions(), fs::perms::owner_read | fs::perms::owner_write);
}

TEST_F(OutputFile, WritesThroughLinksEvenToAMissingFile) {
  fs::create_directory(folder.path("inner"));
  fs::create_symlink("../target", folder.path("inner/second"));
  fs::create_symlink("inner/second", folder.path("first"));
  for (const char* contents : {"created", "replaced"}) {
    write_file(folder.path("first"), contents);
    EXPECT_EQ(folder.read("target"), contents);
    EXPECT_TRUE(fs::is_symlink(folder.path("first")));
  }
}

TEST_F(OutputFile, WritesIntoAPipe) {
  const std::string pipe = folder.path("pipe");
  ASSERT_EQ(::mkfifo(pipe.c_str(), 0600), 0);
  check_writable(pipe);  // Returns although there is no reader yet
  const int reader = ::open(pipe.c_str(), O_RDONLY | O_NONBLOCK);
  write_file(pipe, "text");
  std::string received(4, ' ');
  EXPECT_EQ(::read(reader, received.data(), received.size()), 4);
  ::close(reader);
  EXPECT_EQ(received, "text");
  EXPECT_TRUE(fs::is_fifo(pipe));
}

TEST_F(OutputFile, AppendsToAFileNamedByItsDescriptor) {
  folder.write("log", "first ");
  const int held = ::open(folder.path("log").c_str(), O_WRONLY | O_APPEND);
  write_file("/dev/fd/" + std::to_string(held), "second");
  ::close(held);
  EXPECT_EQ(folder.read("log"), "first second");
}

TEST_F(OutputFile, CheckingChangesNothing) {
  folder.write("old", "kept");
  check_writable(folder.path("old"));
  check_writable(folder.path("new"));
  EXPECT_THAT(folder.names(), ElementsAre("old"));
  EXPECT_EQ(folder.read("old"), "kept");
}

TEST_F(OutputFile, NamesThePathThatCannotBeWritten) {
  folder.write("file", "");
  fs::create_symlink("loop", folder.path("loop"));
  for (const char* name : {"missing/out", "missing/", "file/out", ".", "loop"}) {
    const std::string path = folder.path(name);
    const auto fails = ThrowsMessage<std::system_error>(StartsWith(path + ": cannot write: "));
    EXPECT_THAT([&] { check_writable(path); }, fails);
    EXPECT_THAT([&] { write_file(path, "text"); }, fails);
  }
}

}  // namespace
}  // namespace svrsqp
