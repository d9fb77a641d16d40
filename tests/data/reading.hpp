#pragma once

#include <fmt/format.h>

#include <random>

#include "data/binary/conversion.hpp"
#include "data/files.hpp"
#include "support/thread_ranks.hpp"

// For tests that read the same rows in different ways.
namespace svrsqp::testing {

/// All that reading found, as text: the columns first, and then each row. Or else the one error.
using Reading = std::vector<std::string>;

inline std::string describe_columns(const Dataset& data) {
  return fmt::format("{} rows, {} entries, {} dropped; {}; magnitudes {}; labels {}; warnings {}",
                     data.rows(), data.stored_entries(), data.summary().rows_dropped, names_of(data),
                     fmt::join(list_of(data.storage().column_magnitudes), " "),
                     fmt::join(data.schema().labels, " "), fmt::join(data.summary().warnings, " "));
}

inline void describe_rows(const Dataset& piece, Reading& reading) {
  const Rows rows = rows_of(piece);
  for (Index i = 0; i < piece.rows(); ++i) {
    std::string line = fmt::format("{}: {}", piece.origin(i), fmt::join(rows[i], " "));
    if (piece.weights().size() > 0) line += fmt::format(" weight {}", piece.weights()[i]);
    if (piece.offsets().size() > 0) line += fmt::format(" offset {}", piece.offsets()[i]);
    for (const Column& column : piece.storage().extras.columns) {
      line += column.codes.empty() ? fmt::format(" {}", column.numbers[i])
                                   : " " + (column.codes[i] < 0 ? "NA" : column.levels[column.codes[i]]);
    }
    reading.push_back(std::move(line));
  }
}

inline Reading reading_of(const std::vector<std::string>& paths, const ReadOptions& options, int ranks = 1) {
  std::vector<Reading> by_rank(ranks);
  const std::vector<std::string> errors = on_ranks(ranks, [&](std::shared_ptr<Communicator> communicator) {
    Reading& own = by_rank[communicator->rank()];
    ReadOptions shared = options;
    shared.communicator = std::move(communicator);
    const Dataset data = read_dataset(paths, shared);
    own.push_back(describe_columns(data));
    data::division_of(data).for_each_piece(data::Detail::columns,
                                           [&](const Dataset& piece) { describe_rows(piece, own); });
  });
  EXPECT_THAT(errors, ::testing::Each(errors.front()));
  if (!errors.front().empty()) return {errors.front()};
  Reading all{by_rank.front().front()};
  for (const Reading& own : by_rank) {
    EXPECT_EQ(own.front(), all.front());
    all.insert(all.end(), own.begin() + 1, own.end());
  }
  return all;
}

inline void expect_same(const Reading& actual, const Reading& expected) {
  const auto [found, wanted] = std::ranges::mismatch(actual, expected);
  EXPECT_EQ(found == actual.end() ? "the end" : *found, wanted == expected.end() ? "the end" : *wanted);
}

/// The reading of a text file, which must be the same on ranks, and from a binary file, loaded or not.
inline Reading reading_in_every_way(const std::string& path, ReadOptions options) {
  const std::string binary = path + ".svr";
  {
    std::ofstream output(binary, std::ios::binary);
    data::convert_text({path}, {}, [&](std::string_view bytes) { output << bytes; });
  }
  Reading expected = reading_of({path}, options);
  expect_same(reading_of({path}, options, 3), expected);
  expect_same(reading_of({binary}, options), expected);
  options.memory = 0;
  expect_same(reading_of({binary}, options, 2), expected);
  return expected;
}

/// A table with the columns y, x, level, note and w, in which late rows may change what early ones mean.
inline std::string awkward_table(unsigned seed, int rows) {
  std::mt19937 random(seed);
  const auto chance = [&](unsigned odds) { return random() % odds == 0; };
  const bool has_commas = chance(3);
  const bool has_faults = chance(3);
  const unsigned different_numbers = chance(2) ? 5 : 1000;
  const std::string end = chance(4) ? "\r\n" : "\n";
  std::string text = "y;x;level;note;w" + end;
  for (int i = 0; i < rows; ++i) {
    std::string x = fmt::format("{}", random() % different_numbers);
    if (2 * i > rows && chance(2)) x += has_commas ? ",5" : ".5";
    if (chance(20)) x.clear();
    if (has_faults && chance(rows)) x = chance(2) ? "oops" : "1;2";
    const std::string level = 10 * i > 9 * rows && chance(3) ? "late" : fmt::format("k{}", random() % 3);
    const std::string note = chance(4) ? "\"two" + end + "yes;1;k0;lines;1\"" : "plain";
    text += fmt::format("{};{};{};{};{}{}", chance(2) ? "yes" : "no", x, chance(15) ? "" : level, note,
                        1 + (random() % 3), chance(10) ? end + end : end);
  }
  return text;
}

inline ReadOptions awkward_roles() {
  return {.roles = {.target = "y", .ignore = {"note"}, .weights = "w", .missing = ColumnRoles::Missing::drop},
          .threads = 1};
}

/// Rows that are dense, sparse or all ones, and whose index 0, if they have one, comes late.
inline std::string awkward_libsvm(unsigned seed, int rows) {
  std::mt19937 random(seed);
  const unsigned sparsity = seed % 2 == 0 ? 1 : 4;
  const unsigned spacing = seed % 5 == 0 ? 50 : 1;
  std::string text;
  for (int i = 0; i < rows; ++i) {
    text += random() % 2 == 0 ? "+1" : "-1";
    for (unsigned j = seed % 4 == 1 && i + 1 == rows ? 0 : 1; j < 8; ++j) {
      if (j == 0 || random() % sparsity == 0)
        text += fmt::format(" {}:{}", j * spacing, seed % 3 == 0 || 2 * i < rows ? 1 : random() % 9);
    }
    text += random() % 10 == 0 ? "\n# a remark\n" : "\n";
  }
  return text;
}

}  // namespace svrsqp::testing
