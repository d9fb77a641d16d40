#include "data/file_source.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <svrsqp/error.hpp>
#include <system_error>

#include "data/text.hpp"

namespace svrsqp::data {
namespace {

bool is_standard_input(const std::string& path) { return path == "-"; }

bool get_status(const std::string& path, struct stat& status) {
  return (is_standard_input(path) ? ::fstat(STDIN_FILENO, &status) : ::stat(path.c_str(), &status)) == 0;
}

class FileSource final : public ByteSource {
 public:
  FileSource(const std::string& path, ReadObserver observer)
      : observer_(std::move(observer)), can_seek_(!is_stream(path)) {
    do {  // Opening a named pipe waits for its writer.
      notify();
      descriptor_ = is_standard_input(path) ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                            : ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
    } while (descriptor_ < 0 && errno == EINTR);
    if (descriptor_ < 0) {
      const std::string cause = std::generic_category().message(errno);
      throw InputError(fmt::format("{}: cannot open: {}", display_name(path), cause));
    }
  }

  ~FileSource() override { ::close(descriptor_); }

  std::size_t read(std::span<char> buffer) override {
    while (!ended_) {  // A terminal signals its end only once.
      notify();
      const ssize_t count = ::read(descriptor_, buffer.data(), buffer.size());
      if (count > 0) {
        bytes_ += count;
        return count;
      }
      if (count == 0) {
        ended_ = true;
      } else if (errno == EAGAIN) {  // The parent process left standard input non-blocking.
        pollfd request{descriptor_, POLLIN, 0};
        ::poll(&request, 1, -1);
      } else if (errno != EINTR) {
        throw SourceError("cannot read: " + std::generic_category().message(errno));
      }
    }
    return 0;
  }

  bool can_seek() const override { return can_seek_; }

  void seek(std::int64_t offset) override {
    if (::lseek(descriptor_, offset, SEEK_SET) < 0)
      throw SourceError("cannot read: " + std::generic_category().message(errno));
    ended_ = false;
  }

 private:
  void notify() const {
    if (observer_) observer_(bytes_);
  }

  ReadObserver observer_;
  bool can_seek_;
  int descriptor_ = -1;
  std::int64_t bytes_ = 0;
  bool ended_ = false;
};

}  // namespace

std::unique_ptr<ByteSource> open_file(const std::string& path, ReadObserver observer) {
  if (path.empty()) throw InputError("the file name is empty");
  struct stat status{};
  if (get_status(path, status) && S_ISDIR(status.st_mode)) {
    throw InputError(fmt::format("{}: is a directory, not a file", display_name(path)));
  }
  return std::make_unique<FileSource>(path, std::move(observer));
}

std::int64_t known_size(const std::string& path) {
  struct stat status{};
  return get_status(path, status) && S_ISREG(status.st_mode) ? status.st_size : 0;
}

bool is_stream(const std::string& path) {
  struct stat status{};
  return is_standard_input(path) ||
         (get_status(path, status) && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

std::string display_name(const std::string& path) {
  return is_standard_input(path) ? "<stdin>" : escape(path);
}

}  // namespace svrsqp::data
