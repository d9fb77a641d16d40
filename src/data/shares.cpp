#include "data/shares.hpp"

#include <fmt/format.h>

#include <svrsqp/error.hpp>

#include "data/archive.hpp"
#include "data/binary/file.hpp"
#include "data/lanes.hpp"
#include "distributed/same_files.hpp"

namespace svrsqp::data {
namespace {

constexpr std::int64_t least_bytes_per_thread = std::int64_t{256} << 10;

/// Cuts the files by their bytes. One that can only be read from its start stays whole, unless ranks have
/// nothing else to share: then each decodes it once for its length, and again as far as its own part.
class ShareCutter {
 public:
  ShareCutter(InputFiles& files, bool is_shared) : files_(files) {
    for (const std::string& path : files.paths()) ends_.push_back(total() + known_size(path));
    is_measured_ = is_shared && ends_.size() == 1 && !files.lines().can_seek();
    if (is_measured_) ends_[0] = open(0).measure();
  }

  /// Those that are not empty.
  std::vector<Share> shares_of(const distributed::Ranks& ranks, int threads) const {
    const std::int64_t first = total() * ranks.rank() / ranks.size();
    const std::int64_t bytes = (total() * (ranks.rank() + 1) / ranks.size()) - first;
    const bool is_serial = is_measured_ || std::ranges::any_of(files_.paths(), is_stream);
    const std::int64_t lanes =
        is_serial ? 1 : std::clamp<std::int64_t>(bytes / least_bytes_per_thread, 1, threads);
    std::vector<Share> shares;
    Position from = cut_at(first);
    for (int lane = 1; lane <= lanes; ++lane) {
      const bool is_last = lane == lanes && ranks.rank() + 1 == ranks.size();
      const Position to = is_last ? Position{ends_.size()} : cut_at(first + (bytes * lane / lanes));
      if (from.file != to.file || from.offset != to.offset) shares.push_back({from, to});
      from = to;
    }
    return shares;
  }

 private:
  std::int64_t total() const { return ends_.empty() ? 0 : ends_.back(); }

  LineReader open(std::size_t file) const {
    const auto observe = [this](std::int64_t /*bytes*/) { files_.progress().add(0); };
    return LineReader(files_.paths()[file], observe, files_.options().format.encoding);
  }

  bool can_split(std::size_t file) const {
    try {
      return is_measured_ || open(file).can_seek();
    } catch (const InputError&) {  // Its reader will report this, in its turn.
      return false;
    }
  }

  Position cut_at(std::int64_t byte) const {
    if (byte == 0) return {};
    const std::size_t file = std::ranges::upper_bound(ends_, byte) - ends_.begin();
    const std::int64_t offset = byte - (file == 0 ? 0 : ends_[file - 1]);
    if (can_split(file)) return {file, offset};
    return {offset <= ends_[file] - byte ? file : file + 1};
  }

  const InputFiles& files_;
  std::vector<std::int64_t> ends_;  // Of each file, if they were joined
  bool is_measured_ = false;
};

struct ShareReport {
  bool failed = false;
  Share covered{};
  std::string findings{};

  static void fields(auto& self, auto& archive) {
    archive(self.failed, self.covered.from, self.covered.to, self.findings);
  }
};

ShareReport read_share(int lane, InputFiles& files, bool informed, ShareReader& reader) {
  std::string findings = reader.read(lane, files, informed);
  return {false, files.covered(), std::move(findings)};
}

ShareReport guess_share(int lane, InputFiles& files, const Share& share, ShareReader& reader) {
  if (share.from.file == 0 && share.from.offset == 0) {  // Nothing is a guess, and a pipe is open already.
    files.end_at(share.to);
    return read_share(lane, files, false, reader);
  }
  try {
    InputFiles own(files, share);
    return read_share(lane, own, false, reader);
  } catch (const InputError&) {
    return {.failed = true};
  }
}

/// Adds the share that should start at `next`, and moves that on. Returns false if it must be read again.
bool join_share(const ShareReport& report, std::optional<int> lane, Position& next, ShareReader& reader) {
  const auto& [from, to] = report.covered;
  const bool is_inside = next.offset > 0;
  if (report.failed || (is_inside && from.offset != next.offset)) return false;
  const Joint joint{next.file, is_inside, is_inside ? next.line - from.line : 0, lane};
  if (!reader.add(report.findings, joint)) return false;
  const Position before = std::exchange(next, to);
  if (to.file == before.file) {
    next.line += joint.line_shift;
    next.after_rows = next.after_rows || before.after_rows;
  }
  return true;
}

}  // namespace

void read_shares(InputFiles& files, const distributed::Ranks& ranks, int threads, ShareReader& reader) {
  std::vector<Share> shares;
  std::vector<ShareReport> own;
  ranks.together([&] {
    shares = ShareCutter(files, !ranks.is_alone()).shares_of(ranks, threads);
    const auto lanes = static_cast<int>(shares.size());
    reader.prepare(lanes);
    own.resize(lanes);
    for_each_lane(lanes, [&](int lane) {
      files.progress().watch(lane, [&] { own[lane] = guess_share(lane, files, shares[lane], reader); });
    });
    files.progress().add(0);
  });

  std::vector<std::string> all = ranks.gather(pack(std::exchange(own, {})));
  Position next;
  for (int rank = 0; rank < ranks.size(); ++rank) {
    const auto reports = unpack<std::vector<ShareReport>>(std::exchange(all[rank], {}));
    for (int k = 0; k < std::ssize(reports); ++k) {
      const std::optional<int> lane = rank == ranks.rank() ? std::optional(k) : std::nullopt;
      if (join_share(reports[k], lane, next, reader)) continue;
      std::string again;
      ranks.together([&] {
        if (!lane) return;
        InputFiles share(files, {next, shares[k].to});
        again = pack(read_share(k, share, true, reader));
      });
      if (!join_share(unpack<ShareReport>(ranks.gather(std::move(again))[rank]), lane, next, reader))
        throw InputError(
            fmt::format("{}: the file changed while it was read", display_name(files.paths()[next.file])));
    }
  }
}

void require_shareable(const std::vector<std::string>& paths, const distributed::Ranks& ranks) {
  if (ranks.is_alone()) return;
  ranks.together([&] {
    for (const std::string& path : paths) {
      if (is_stream(path)) {
        throw InputError(
            fmt::format("{}: several ranks cannot share standard input or a pipe; save the data to a file",
                        display_name(path)));
      }
      open_file(path, {});
    }
  });
  distributed::require_same_files(ranks, paths, is_binary_file);
}

}  // namespace svrsqp::data
