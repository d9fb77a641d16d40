#include <fmt/format.h>

#include <svrsqp/dataset.hpp>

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
  for (std::string_view line; lines.next(line);) {
    const std::string_view text = data::trim(before_comment(line));
    if (!data::is_utf8(text)) {
      lines.fail(fmt::format("{} is not valid UTF-8; save the file as UTF-8", data::excerpt(text)));
    }
    if (!text.empty()) constraints.emplace_back(std::string(text), lines.place());
  }
  return constraints;
}

}  // namespace svrsqp
