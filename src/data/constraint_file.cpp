#include <fmt/format.h>

#include <svrsqp/dataset.hpp>
#include <svrsqp/error.hpp>

#include "data/line_reader.hpp"
#include "data/text.hpp"

namespace svrsqp {
namespace {

std::string_view before_comment(std::string_view line) {
  for (std::size_t i = 0; (i = line.find_first_of("#`\"'", i)) != std::string_view::npos; ++i) {
    if (line[i] == '#') return line.substr(0, i);
    const std::size_t closing = line.find(line[i], i + 1);
    if (closing != std::string_view::npos) i = closing;
  }
  return line;
}

}  // namespace

std::vector<ConstraintText> read_constraints(const std::string& path) {
  std::vector<ConstraintText> constraints;
  data::LineReader lines(path);
  bool blank = true;
  for (std::string_view line; lines.next(line);) {
    blank = blank && data::trim(line).empty();
    const std::string_view text = data::trim(before_comment(line));
    if (!data::is_utf8(text)) {
      lines.fail(fmt::format("{} is not valid UTF-8; save the file as UTF-8", data::excerpt(text)));
    }
    if (!text.empty()) constraints.emplace_back(std::string(text), lines.place());
  }
  // Commenting out every line is a choice, but a file with nothing in it is what a failed export leaves.
  if (blank) throw InputError(fmt::format("{}: the file is empty: it has no constraints", lines.name()));
  return constraints;
}

}  // namespace svrsqp
