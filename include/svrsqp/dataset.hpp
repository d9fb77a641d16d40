#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <svrsqp/column_names.hpp>
#include <svrsqp/communicator.hpp>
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

/// Rows in memory that is not copied. They must not change while a data set uses them; it keeps `owner`
/// alive.
struct DenseView {
  Index rows = 0;
  Index columns = 0;
  const double* values = nullptr;  ///< Row after row
  std::shared_ptr<const void> owner{};
};

/// The same for the arrays of SparseRows.
struct SparseView {
  Index columns = 0;
  std::span<const std::int64_t> starts{};
  std::span<const std::int32_t> indices{};
  std::span<const double> values{};
  std::shared_ptr<const void> owner{};
};

/// What a data set may hold beside its features and targets.
struct DatasetExtras {
  Vector weights{};  ///< One for each row, at least 0 and not all 0. Empty means all 1
  Vector offsets{};  ///< Added to each row's a · coef; they include log(exposure). Empty means all 0
  Schema schema{};
  std::vector<Column> columns{};  ///< Columns without coefficients, for Dataset::column to find
};

/// What reading found, to tell the user.
struct ReadSummary {
  std::string format{};                        ///< "LIBSVM" or, say, "comma-separated table"; else empty
  Index rows_dropped = 0;                      ///< For their missing values
  std::vector<std::string> columns_dropped{};  ///< Without being asked, such as "column 1 (an unnamed index)"
  std::vector<std::string> warnings{};
};

/// Rows of features, each with a target. It never changes, and copies share their storage.
///
/// If ReadOptions left its rows in a file or on several ranks, it is not whole: its counts, names and schema
/// are those of all the data, and `targets`, `weights`, `offsets`, `column` and `origin` throw
/// std::logic_error.
class SVRSQP_API Dataset {
 public:
  /// These take over their arguments' memory when it is moved in, and borrow that of a view. They throw
  /// std::invalid_argument for no rows or columns, sizes that disagree, indices out of range or order, and
  /// entries that are not finite. Without `names`, the columns are x1, x2, ….
  Dataset(Matrix features, Vector targets, ColumnNames names = {}, DatasetExtras extras = {});
  Dataset(SparseRows features, Vector targets, ColumnNames names = {}, DatasetExtras extras = {});
  Dataset(DenseView features, Vector targets, ColumnNames names = {}, DatasetExtras extras = {});
  Dataset(SparseView features, Vector targets, ColumnNames names = {}, DatasetExtras extras = {});

  bool is_whole() const;
  Index rows() const;
  Index columns() const;
  Index stored_entries() const;
  const Vector& targets() const;
  const ColumnNames& names() const;
  const Vector& weights() const;
  const Vector& offsets() const;
  const Schema& schema() const;
  const ReadSummary& summary() const;

  /// A copy of a column as the table had it: a feature, the target, or one that was ignored or has another
  /// role. Without a schema, the features go by `names`. A text column has codes, with "NA" as the level of
  /// missing values; it has numbers too if its levels are numbers, stray words aside. Throws InputError for
  /// an ignored column of ids or free text that was too large to keep.
  std::optional<Column> column(std::string_view name) const;

  /// The names that `column` finds. Features that no schema describes are in `names` instead.
  std::vector<std::string> table_columns() const;

  /// Where a row came from, for messages: "train.txt:12" if it was read from a file, or else "row 12".
  std::string origin(Index row) const;

  /// The layout in memory, which is private to the library.
  struct Storage;
  explicit Dataset(std::shared_ptr<const Storage> storage);
  const Storage& storage() const { return *storage_; }

 private:
  std::shared_ptr<const Storage> storage_;
};

/// How files are written. What is left unset is detected from the content.
struct FileFormat {
  enum class Kind { libsvm, table };
  std::optional<Kind> kind{};
  std::optional<char> separator{};  ///< A space stands for any run of blanks
  std::optional<char> decimal{};    ///< '.' or ','
  std::string encoding{};           ///< A name that iconv knows, such as "latin2"
  std::optional<Index> skip_lines{};

  /// Whether the first row holds names. Without them or `columns`, the columns are x1, x2, ….
  std::optional<bool> header{};
  std::vector<std::string> columns{};  ///< Names for the columns, in place of the header's if there is one
};

struct ReadOptions {
  /// The number of LIBSVM columns, if it should be more than the files show. An index beyond it is an error.
  std::optional<Index> features{};

  /// Called now and then with the bytes read and their total, which is 0 if unknown. It may throw to cancel.
  std::function<void(std::int64_t done, std::int64_t total)> progress{};

  FileFormat format{};
  ColumnRoles roles{};  ///< For tables, which need a target

  /// The bytes that this process may spend on the rows of binary files. If they need more, they stay in the
  /// files, and each pass reads them again. By default there is no limit.
  std::optional<std::int64_t> memory{};

  /// With several ranks, each calls `read_dataset` alike and gets its share of the rows. All then call `fit`
  /// alike, and get the same result.
  std::shared_ptr<Communicator> communicator{};

  /// The most threads to read with, now and in each pass over a binary file. By default, all cores.
  std::optional<int> threads{};
};

/// Reads tables, LIBSVM files or binary files as the rows of one data set; "-" is standard input. Throws
/// InputError with the file, the line and the cause.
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
