#include "report/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <optional>
#include <svrsqp/report.hpp>
#include <system_error>
#include <utility>

#include "data/text.hpp"

namespace svrsqp {
namespace {

namespace fs = std::filesystem;
using Producer = std::function<void(const report::Append& append)>;

[[noreturn]] void fail_with(int code) { throw std::system_error(code, std::generic_category()); }

int checked_call(int result) {
  if (result < 0) fail_with(errno);
  return result;
}

class OutputDescriptor {
 public:
  explicit OutputDescriptor(int descriptor) : descriptor_(checked_call(descriptor)) {}
  OutputDescriptor(const OutputDescriptor&) = delete;
  OutputDescriptor& operator=(const OutputDescriptor&) = delete;
  ~OutputDescriptor() {
    if (descriptor_ >= 0) ::close(descriptor_);
  }

  int get() const { return descriptor_; }

  void write(std::string_view bytes) const {
    while (!bytes.empty()) {
      const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
      if (written < 0 && errno != EINTR) fail_with(errno);
      if (written > 0) bytes.remove_prefix(written);
    }
  }

  // Some file systems report a failed write only here.
  void close() { checked_call(::close(std::exchange(descriptor_, -1))); }

 private:
  int descriptor_;
};

std::string descriptor_path(int descriptor) { return fmt::format("/proc/self/fd/{}", descriptor); }

// A new file beside the target, which is removed unless it replaces the target. Where the system allows, it
// has no name until then, so that even a process that is killed leaves nothing behind.
class Replacement {
 public:
  explicit Replacement(fs::path target) : target_(std::move(target)), file_(create()) {}
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  ~Replacement() {
    if (!path_.empty()) ::unlink(path_.c_str());
  }

  void commit(const Producer& produce) {
    // Keeping the permissions is best effort: some file systems have none.
    if (struct stat old{}; ::stat(target_.c_str(), &old) == 0) ::fchmod(file_.get(), old.st_mode & 0777);
    produce([this](std::string_view bytes) { file_.write(bytes); });
    checked_call(::fsync(file_.get()));
    if (path_.empty()) {
      checked_call(take_free_name([this](const char* name) {
        return ::linkat(AT_FDCWD, descriptor_path(file_.get()).c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW);
      }));
    }
    file_.close();
    checked_call(::rename(path_.c_str(), target_.c_str()));
    path_.clear();
  }

 private:
  // Returns what `make` does for the first name that is not taken.
  int take_free_name(const std::function<int(const char* name)>& make) {
    for (int attempt = 0;; ++attempt) {
      path_ = target_.parent_path() / fmt::format(".svrsqp-{}-{}.tmp", ::getpid(), attempt);
      const int result = make(path_.c_str());
      if (result >= 0 || errno != EEXIST) return result;
    }
  }

  // Unlike mkstemp, this lets the umask decide a new file's permissions.
  int create() {
#ifdef O_TMPFILE
    const fs::path folder = fs::absolute(target_).parent_path();
    if (const int unnamed = ::open(folder.c_str(), O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666); unnamed >= 0) {
      if (::access(descriptor_path(unnamed).c_str(), F_OK) == 0) return unnamed;
      ::close(unnamed);
    }
#endif
    return take_free_name(
        [](const char* name) { return ::open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666); });
  }

  fs::path target_;
  fs::path path_;
  OutputDescriptor file_;
};

// At most one member is set. With neither, the path is a pipe or a device, to be opened as it is.
struct Destination {
  std::optional<fs::path> replaced{};
  std::optional<int> stream{};  // Standard output or error, whose position in the file must be shared
};

// Unlike fs::canonical, this also follows a link to a file that does not exist yet.
Destination follow_links(fs::path path) {
  while (fs::is_symlink(path)) {
    const fs::path folder = fs::canonical(fs::absolute(path).parent_path());
    if (folder.native().starts_with("/proc/")) return {};  // /dev/fd/N: a file that the caller holds open
    path = folder / fs::read_symlink(path);
  }
  return {.replaced = path};
}

Destination find_destination(const std::string& path) {
  if (path == "-") return {.stream = STDOUT_FILENO};
  struct stat file{};
  if (::stat(path.c_str(), &file) != 0) {
    if (errno != ENOENT || path.empty()) fail_with(errno);
    return follow_links(path);
  }
  if (S_ISDIR(file.st_mode)) fail_with(EISDIR);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) {
    struct stat open{};
    if (::fstat(stream, &open) == 0 && open.st_dev == file.st_dev && open.st_ino == file.st_ino) {
      return {.stream = stream};
    }
  }
  checked_call(::access(path.c_str(), W_OK));
  return S_ISREG(file.st_mode) ? follow_links(path) : Destination{};
}

}  // namespace

void report::stream_to_file(const std::string& path, const Producer& produce) try {
  const Destination destination = find_destination(path);
  if (destination.replaced) {
    Replacement(*destination.replaced).commit(produce);
    return;
  }
  OutputDescriptor file(destination.stream ? ::dup(*destination.stream)
                                           : ::open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
  produce([&file](std::string_view bytes) { file.write(bytes); });
  file.close();
} catch (const std::system_error& error) {
  throw std::system_error(error.code(),
                          (path == "-" ? "standard output" : data::escape(path)) + ": cannot write");
}

bool report::would_replace(const std::string& path) try {
  return find_destination(path).replaced && fs::exists(path);
} catch (const std::system_error&) {
  return false;  // Writing fails with the same error
}

void write_file(const std::string& path, std::string_view contents) {
  report::stream_to_file(path, [contents](const report::Append& append) { append(contents); });
}

void check_writable(const std::string& path) try {
  // A pipe is not opened: that would wait for its reader, and then hand it an empty file.
  if (const auto target = find_destination(path).replaced) const Replacement trial(*target);
} catch (const std::system_error& error) {
  throw std::system_error(error.code(), data::escape(path) + ": cannot write");
}

}  // namespace svrsqp
