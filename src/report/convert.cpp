#include <fmt/format.h>

#include <svrsqp/convert.hpp>
#include <svrsqp/error.hpp>

#include "data/binary/conversion.hpp"
#include "data/binary/file.hpp"
#include "data/file_source.hpp"
#include "report/output_file.hpp"

namespace svrsqp {
namespace {

// In `convert train test`, the output was forgotten, and the last file must not be taken for it.
void protect_data(const std::string& output) {
  if (output == "-" || data::known_size(output) == 0 || data::is_binary_file(output)) return;
  throw InputError(fmt::format(
      "{}: the output would replace a file that convert did not write; name another, or remove this one",
      data::display_name(output)));
}

}  // namespace

ConversionSummary convert(const std::vector<std::string>& paths, const std::string& output,
                          const ReadOptions& options) {
  data::require_valid(paths, options);
  protect_data(output);
  ConversionSummary summary;
  report::stream_to_file(
      output, [&](const report::Append& append) { summary = data::convert_text(paths, options, append); });
  return summary;
}

}  // namespace svrsqp
