#include "report/overwrite_check.hpp"

#include <fmt/format.h>

#include <svrsqp/error.hpp>
#include <svrsqp/report.hpp>

#include "data/binary/format.hpp"
#include "data/decompression.hpp"
#include "data/encoding.hpp"
#include "data/file_source.hpp"
#include "data/text.hpp"
#include "report/output_file.hpp"

namespace svrsqp::report {
namespace {

constexpr std::size_t head_bytes = 4096;

// A converted file, Parquet or Arrow.
bool is_binary_table(std::string_view head) {
  return data::has_binary_signature(head) || head.starts_with("PAR1") || head.starts_with("ARROW1");
}

// A model or a checkpoint, perhaps cut short; the result of --json; or an empty object.
bool is_own_json(std::string text) {
  constexpr std::string_view mark = R"("format":"svrsqp)";
  std::erase_if(text, [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; });
  const auto has = [&](std::string_view part) { return text.find(part) != std::string::npos; };
  const bool is_result =
      text.starts_with(R"({"status":")") && has(R"(","message":")") && has(R"(","warnings":[)");
  return text.starts_with('{') &&
         (has(mark) || mark.starts_with(text.substr(1)) || is_result || text == "{}");
}

bool is_html(std::string_view text) {
  const std::string lower = data::lower_case(text);
  return lower.starts_with("<!doctype html") || lower.starts_with("<html");
}

// Almost any lines can be read as a table, so all other text of several lines counts as one. A single line
// counts if it is a row that starts with a number, or JSON that svrsqp did not write.
bool is_text_table(std::string_view head) {
  if (constexpr std::string_view byte_order_mark = "\xef\xbb\xbf"; head.starts_with(byte_order_mark))
    head.remove_prefix(byte_order_mark.size());
  const std::string_view text = data::trim(head);
  if (text.starts_with('\0') || is_html(text)) return false;
  if (text.starts_with('{') || text.starts_with('[')) return !is_own_json(std::string(text));
  const auto has = [text](std::string_view any) { return text.find_first_of(any) != std::string_view::npos; };
  const bool starts_with_number = text.find_first_of("+-.0123456789") == 0;
  return has("\r\n") || head.size() >= head_bytes / 2 || (starts_with_number && has(" \t,;|"));
}

bool holds_data(const std::string& path, Output output) try {
  auto bytes = data::decompress(std::make_unique<data::BufferedSource>(data::open_file(path, {})));
  if (is_binary_table(bytes->peek(data::binary_signature.size()))) return true;
  data::BufferedSource text(data::to_utf8(std::move(bytes), {}));
  const std::string_view head = text.peek(head_bytes).substr(0, head_bytes);
  return is_text_table(head) && (output != Output::trace || !head.starts_with(format_trace({})));
} catch (const data::SourceError&) {
  return true;  // A spreadsheet, or compressed or encoded text with damage
} catch (const InputError&) {
  return false;  // It may be written but not read
}

}  // namespace

void refuse_to_replace_data(const std::string& path, Output output) {
  if (!would_replace(path) || !holds_data(path, output)) return;
  constexpr const char* nouns[] = {"model", "report", "checkpoint", "trace"};
  throw InputError(fmt::format(
      "{0}: this is not a {1}, and looks like data; to write the {1}, name another file or remove this one",
      data::display_name(path), nouns[static_cast<int>(output)]));
}

}  // namespace svrsqp::report
