#include "data/read_libsvm.hpp"

#include <fmt/format.h>

#include <svrsqp/error.hpp>

#include "data/archive.hpp"
#include "data/assembly.hpp"
#include "data/shares.hpp"

namespace svrsqp::data {
namespace {

struct LibsvmFindings {
  IndexRange range{};
  EntryCount count{};

  static void fields(auto& self, auto& archive) { archive(self.range, self.count); }
};

/// A rank has one share at most, since joining two would copy their rows.
class LibsvmShares final : public ShareReader {
 public:
  explicit LibsvmShares(std::optional<Index> features) : features_(features) {}

  void prepare(int /*lanes*/) override {}

  std::string read(int /*lane*/, InputFiles& files, bool informed) override {
    LibsvmParser parser(features_, informed ? all_.range : IndexRange());
    builder_ = RowBuilder(files.bytes());
    do {
      LineReader& lines = files.lines();
      const Index rows_before = builder_.rows();
      builder_.origins().start_file(lines.name());
      files.enter_rows();
      while (parser.next_row(lines)) builder_.add_row(lines.line_number(), parser.label(), parser.entries());
      files.leave_rows(builder_.rows() - rows_before);
    } while (files.open_next());
    return pack(LibsvmFindings{parser.range(), builder_.count()});
  }

  bool add(std::string_view bytes, const Joint& joint) override {
    auto findings = unpack<LibsvmFindings>(bytes);
    findings.range.add(all_.range);
    if (findings.range.columns() > features_.value_or(max_features)) return false;
    all_.range = findings.range;
    all_.count.add(findings.count);
    if (joint.lane) builder_.origins().shift_first_file(joint.line_shift);
    return true;
  }

  Index columns() const { return features_.value_or(all_.range.columns()); }

  Dataset::Storage finish() {
    if (all_.range.first == 0) builder_.shift_columns();
    return std::move(builder_).finish(ColumnNames::numbered(columns(), all_.range.first), all_.count);
  }

 private:
  std::optional<Index> features_;
  LibsvmFindings all_;
  RowBuilder builder_{0};
};

}  // namespace

Dataset read_libsvm(InputFiles& files, const distributed::Ranks& ranks) {
  LibsvmShares shares(files.options().features);
  read_shares(files, ranks, 1, shares);
  require_features(display_name(files.paths().front()), shares.columns());
  Dataset::Storage own;
  ranks.together([&] { own = shares.finish(); });
  ranks.keep_largest(std::span(own.column_magnitudes.data(), own.column_magnitudes.size()));
  return join_ranks(std::move(own), ranks);
}

void require_no_roles(const std::string& file, const ReadOptions& options) {
  const char* role = role_in_use(options.roles);
  if (role == nullptr && options.format.columns.empty()) return;
  throw InputError(fmt::format("{}: {} is for tables, but this is read as LIBSVM; see --format", file,
                               role != nullptr ? role : "--columns"));
}

void require_features(const std::string& file, Index columns) {
  if (columns > 0) return;
  throw InputError(fmt::format("{}: no row has a feature; a LIBSVM line is 'label index:value ...'", file));
}

const char* role_in_use(const ColumnRoles& roles) {
  if (!roles.target.empty()) return "--target";
  if (!roles.ignore.empty()) return "--ignore";
  if (!roles.categorical.empty()) return "--categorical";
  if (!roles.levels.empty()) return "--levels";
  if (!roles.weights.empty()) return "--weights";
  if (!roles.offset.empty()) return "--offset";
  return roles.exposure.empty() ? nullptr : "--exposure";
}

}  // namespace svrsqp::data
