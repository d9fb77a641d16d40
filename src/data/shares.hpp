#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "data/input_files.hpp"
#include "distributed/ranks.hpp"

// Text is cut into shares, one for each thread of each rank, which are all read at once. A share's reader has
// to guess what came before it: that no quote is open, what the decimal mark is, and so on. The findings are
// then added up in file order, on every rank alike. A share that guessed wrongly, or that met a fault, is
// read again with the truth. So the outcome is always that of reading the files from start to end.
namespace svrsqp::data {

/// How a share meets those before it.
struct Joint {
  std::size_t file = 0;
  bool is_inside_file = false;
  std::int64_t line_shift = 0;  ///< To add to the line numbers that the share saw in that file
  std::optional<int> lane{};    ///< If this rank read it
};

class ShareReader {
 public:
  ShareReader() = default;
  ShareReader(const ShareReader&) = delete;
  ShareReader& operator=(const ShareReader&) = delete;
  virtual ~ShareReader() = default;

  virtual void prepare(int lanes) = 0;

  /// Keeps the share's rows, and returns its findings. Lanes are read in parallel, unless the reader is
  /// `informed`: then all earlier shares have been added.
  virtual std::string read(int lane, InputFiles& files, bool informed) = 0;

  /// Returns false, and changes nothing, if the findings rest on a wrong guess.
  virtual bool add(std::string_view findings, const Joint& joint) = 0;
};

/// It is collective. No row of `files` must have been read.
void read_shares(InputFiles& files, const distributed::Ranks& ranks, int threads, ShareReader& reader);

/// Throws InputError on all ranks unless each can read the same files on its own. It is collective.
void require_shareable(const std::vector<std::string>& paths, const distributed::Ranks& ranks);

}  // namespace svrsqp::data
