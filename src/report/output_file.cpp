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

namespace svrsqp {
namespace {

namespace fs = std::filesystem;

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

// A new file beside the target, which is removed unless it replaces the target.
class Replacement {
 public:
  explicit Replacement(fs::path target) : target_(std::move(target)), file_(create()) {}
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  ~Replacement() {
    if (!path_.empty()) ::unlink(path_.c_str());
  }

  void commit(std::string_view contents) {
    // Keeping the permissions is best effort: some file systems have none.
    if (struct stat old{}; ::stat(target_.c_str(), &old) == 0) ::fchmod(file_.get(), old.st_mode & 0777);
    file_.write(contents);
    checked_call(::fsync(file_.get()));
    file_.close();
    checked_call(::rename(path_.c_str(), target_.c_str()));
    path_.clear();
  }

 private:
  // Unlike mkstemp, this lets the umask decide a new file's permissions.
  int create() {
    for (int attempt = 0;; ++attempt) {
      path_ = target_.parent_path() / fmt::format(".svrsqp-{}-{}.tmp", ::getpid(), attempt);
      const int descriptor = ::open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
      if (descriptor >= 0 || errno != EEXIST) return descriptor;
    }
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

void write_file(const std::string& path, std::string_view contents) try {
  const Destination destination = find_destination(path);
  if (destination.replaced) {
    Replacement(*destination.replaced).commit(contents);
    return;
  }
  OutputDescriptor file(destination.stream ? ::dup(*destination.stream)
                                           : ::open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
  file.write(contents);
  file.close();
} catch (const std::system_error& error) {
  throw std::system_error(error.code(), path + ": cannot write");
}

void check_writable(const std::string& path) try {
  // A pipe is not opened: that would wait for its reader, and then hand it an empty file.
  if (const auto target = find_destination(path).replaced) const Replacement trial(*target);
} catch (const std::system_error& error) {
  throw std::system_error(error.code(), path + ": cannot write");
}

}  // namespace svrsqp
