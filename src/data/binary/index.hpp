#pragma once

#include <cstdint>
#include <string>
#include <svrsqp/schema.hpp>
#include <vector>

#include "data/libsvm.hpp"
#include "data/table/heading.hpp"
#include "data/table/tally.hpp"

namespace svrsqp::data {

struct BlockEntry {
  Index rows = 0;
  std::int64_t bytes = 0;
  std::uint64_t checksum = 0;  ///< Of its directory of segments

  static void fields(auto& self, auto& archive) { archive(self.rows, self.bytes, self.checksum); }
};

/// The roles that a table was given when it was converted.
struct StoredRoles {
  ColumnRoles roles{};  ///< Without `missing`
  bool drops_missing = false;

  static StoredRoles of(const ColumnRoles& roles);

  bool is_empty() const;

  /// Lists are joined, and whatever else is `asked` for takes the place of what is stored.
  ColumnRoles with(const ColumnRoles& asked) const;

  static void fields(auto& self, auto& archive) {
    auto& roles = self.roles;
    archive(roles.target, roles.weights, roles.offset, roles.exposure, roles.ignore, roles.categorical,
            roles.drop_first, self.drops_missing);
  }
};

/// The flag of a role that differs, or null.
const char* differing_role(const ColumnRoles& first, const ColumnRoles& second);

/// All that a binary file holds beside its rows. Its fields, and theirs, are the file format.
struct BinaryIndex {
  enum class Kind : std::uint8_t { libsvm, table };

  Kind kind = Kind::libsvm;
  std::vector<std::string> sources{};  ///< The files that were converted
  std::vector<BlockEntry> blocks{};

  IndexRange range{};
  std::int64_t features = 0;  ///< If the user gave their number

  TableHeading heading{};
  std::vector<ColumnTally> tallies{};  ///< For each column that the heading says is read
  StoredRoles stored{};
  std::vector<std::string> warnings{};

  /// In each block. The first holds the rows' origins.
  std::size_t segments() const;

  /// Throws Malformed unless a reader can rely on every field, and the blocks take so many bytes.
  void validate(std::int64_t body_bytes);

  static void fields(auto& self, auto& archive) {
    archive(self.kind, self.sources, self.blocks);
    if (self.kind == Kind::libsvm) return archive(self.range, self.features);
    archive(self.heading, self.tallies, self.stored, self.warnings);
  }
};

}  // namespace svrsqp::data
