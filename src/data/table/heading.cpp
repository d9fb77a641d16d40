#include "data/table/heading.hpp"

#include <fmt/format.h>

#include <svrsqp/error.hpp>

#include "data/text.hpp"

namespace svrsqp::data {

std::vector<std::size_t> TableHeading::columns_read() const {
  const NameIndex index(names);
  std::vector<std::size_t> positions;
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (!index.is_repeated(names[k])) positions.push_back(k);
  }
  return positions;
}

std::string TableHeading::fault(const ReadOptions& options, bool needs_target) const {
  const ColumnRoles& roles = options.roles;
  const std::string fault =
      needs_target || !roles.target.empty() ? role_fault(names, roles) : unknown_name_fault(names, roles);
  if (!fault.empty()) return fault + (is_named ? "" : ". The file has no header; --columns gives names");
  return options.features ? "--features is for LIBSVM files, but this is a table" : "";
}

std::string TableHeading::mismatch(const std::vector<std::string>& later) const {
  const NameIndex first_file(names);
  const NameIndex later_file(later);
  for (const std::string& name : names) {
    if (!later_file.has(name)) return later_file.fault(name);
  }
  for (const std::string& name : later) {
    if (!first_file.has(name)) return fmt::format("column {} is not in the first file", excerpt(name));
  }
  for (const std::string& name : names) {
    if (later_file.is_repeated(name) && !first_file.is_repeated(name)) return later_file.fault(name);
  }
  return {};
}

TableOpener::TableOpener(InputFiles& files, bool needs_target)
    : first_(
          detect_layout(files.lines(), files.options().format, {.names = names_in(files.options().roles)})),
      heading_{first_.names, !first_.header.empty() || !files.options().format.columns.empty(),
               first_.first_line, first_.index_columns, first_.description} {
  if (const std::string fault = heading_.fault(files.options(), needs_target); !fault.empty())
    files.lines().fail_at(heading_.line, fault);
}

TableReader TableOpener::open(InputFiles& files) const {
  LineReader& lines = files.lines();
  TableLayout layout;
  if (files.file() == 0) {
    layout = first_;
    if (!files.has_start()) lines.jump(layout.rows_offset, 0);
  } else {
    if (!files.holds_table(true))
      throw InputError(fmt::format("{}: this is LIBSVM, but the first file is a table", lines.name()));
    layout = detect_layout(lines, files.options().format, {.names = heading_.names, .order = heading_.names});
    if (const std::string fault = heading_.mismatch(layout.names); !fault.empty())
      lines.fail_at(layout.first_line, fault);
  }
  files.enter_rows();
  return {lines, std::move(layout), files.file()};
}

}  // namespace svrsqp::data
