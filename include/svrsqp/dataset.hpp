#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <svrsqp/column_names.hpp>
#include <svrsqp/schema.hpp>
#include <svrsqp/types.hpp>
#include <vector>

namespace svrsqp {

/// Rows in compressed form: row i holds the entries starts[i] to starts[i + 1] − 1, with rising column
/// indices.
struct SparseRows {
  Index columns = 0;
  std::vector<std::int64_t> starts{0};
  std::vector<std::int32_t> indices{};
  std::vector<double> values{};
};

/// What a data set may hold beside its features and targets.
struct DatasetExtras {
  Vector weights{};  ///< One for each row, at least 0 and not all 0. Empty means all 1
  Vector offsets{};  ///< Added to each row's a · coef; they include log(exposure). Empty means all 0
  Schema schema{};
};

/// Rows of features, each with a target. It never changes, and copies share their storage.
class SVRSQP_API Dataset {
 public:
  /// Both take over their arguments' memory when these are moved in. They throw std::invalid_argument for
  /// no rows or columns, sizes that disagree, indices out of range or order, and entries that are not finite.
  /// Without `names`, the columns are x1, x2, ….
  Dataset(Matrix features, Vector targets, ColumnNames names = {}, DatasetExtras extras = {});
  Dataset(SparseRows features, Vector targets, ColumnNames names = {}, DatasetExtras extras = {});

  Index rows() const;
  Index columns() const;
  Index stored_entries() const;
  const Vector& targets() const;
  const ColumnNames& names() const;
  const Vector& weights() const;
  const Vector& offsets() const;
  const Schema& schema() const;

  /// Where a row came from, for messages: "train.txt:12" if it was read from a file, or else "row 12".
  std::string origin(Index row) const;

  /// The layout in memory, which is private to the library.
  struct Storage;
  explicit Dataset(std::shared_ptr<const Storage> storage);
  const Storage& storage() const { return *storage_; }

 private:
  std::shared_ptr<const Storage> storage_;
};

struct ReadOptions {
  /// The number of columns, if it should be more than the files show. An index beyond it is an error.
  std::optional<Index> features{};

  /// Called now and then with the bytes read and their total, which is 0 if unknown. It may throw to cancel.
  std::function<void(std::int64_t done, std::int64_t total)> progress{};
};

/// Reads LIBSVM files as the rows of one data set; "-" is standard input. Compression and encoding are
/// detected from the content. Throws InputError with the file, the line and the cause.
SVRSQP_API Dataset read_dataset(const std::vector<std::string>& paths, const ReadOptions& options = {});

/// The equalities a · coef = b.
struct LinearEqualities {
  Matrix a{};
  Vector b{};
  std::string source = "equalities";  ///< What results call them: a file's path, if they were read from one
};

/// Reads CSV with no header, in which each row is a₁, …, aₙ, b for the given number of columns n.
SVRSQP_API LinearEqualities read_equalities(const std::string& path, Index columns);

/// Reads numbers separated by white space or commas.
SVRSQP_API Vector read_numbers(const std::string& path);

/// A constraint as the user wrote it.
struct ConstraintText {
  std::string text;
  std::string place;  ///< "rules.txt:3" if it was read from a file, or else empty

  ConstraintText(std::string constraint, std::string where = {})
      : text(std::move(constraint)), place(std::move(where)) {}
  ConstraintText(const char* constraint) : text(constraint) {}
};

/// Reads one constraint a line. Blank lines are skipped, and # starts a comment outside backticks and quotes.
/// A file with neither constraints nor comments is an error.
SVRSQP_API std::vector<ConstraintText> read_constraints(const std::string& path);

}  // namespace svrsqp
