// What the drivers share. Each reads a job as JSON on standard input and prints its answer as JSON.
// benchmarks/native.py writes the jobs, and the raw arrays that they name.
#pragma once

#include <sys/mman.h>

#include <Eigen/Core>
#include <chrono>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <memory>
#include <nlohmann/json.hpp>
#include <stdexcept>
#include <string>
#include <vector>

namespace benchmarks {

using Json = nlohmann::json;
using Index = Eigen::Index;
using Vector = Eigen::VectorXd;
using Matrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

template <class Work>
double seconds_for(const Work& work) {
  const Stopwatch stopwatch;
  work();
  return stopwatch.seconds();
}

inline Json to_json(const Vector& x) { return std::vector<double>(x.begin(), x.end()); }

/// A problem on disk: its sizes, and a folder with one file for each array.
struct StoredProblem {
  std::string folder;
  Index rows = 0;
  Index columns = 0;
  Index entries = 0;
  Index equalities = 0;
  bool dense = false;
  double l2 = 0;
  double l1 = 0;
  bool intercept = false;
  std::vector<std::string> constraints;  ///< Those besides a · x = b, in svrsqp's constraint language

  NLOHMANN_DEFINE_TYPE_INTRUSIVE(StoredProblem, folder, rows, columns, entries, equalities, dense, l2, l1,
                                 intercept, constraints)

  template <class Array>
  Array array(const std::string& name, Index size) const {
    Array values(size);
    fill(name, values);
    return values;
  }

  /// Asks for huge pages, as NumPy does, so that every solver reads the same kind of memory.
  Matrix matrix(const std::string& name, Index height) const {
    Matrix values(height, columns);
    constexpr std::size_t huge_page = std::size_t{1} << 21;
    void* start = values.data();
    std::size_t bytes = values.size() * sizeof(double);
    if (std::align(huge_page, huge_page, start, bytes) != nullptr) {
      ::madvise(start, bytes - (bytes % huge_page), MADV_HUGEPAGE);
    }
    fill(name, values);
    return values;
  }

 private:
  template <class Array>
  void fill(const std::string& name, Array& values) const {
    const std::string path = folder + "/" + name;
    std::ifstream file(path, std::ios::binary);
    file.read(reinterpret_cast<char*>(values.data()), values.size() * sizeof(*values.data()));
    if (!file) throw std::runtime_error(path + " is missing or too short");
  }
};

/// The whole of a driver's `main`.
inline int serve(Json (*answer)(const Json& job)) {
  try {
    std::cout << answer(Json::parse(std::cin)) << '\n';
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}

}  // namespace benchmarks
