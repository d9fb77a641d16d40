#pragma once

#include <cstddef>
#include <cstring>
#include <exception>
#include <memory>
#include <span>
#include <string>
#include <svrsqp/communicator.hpp>
#include <type_traits>
#include <vector>

namespace svrsqp::distributed {

/// The processes of a communicator, or this one alone. All but the first three functions are collective:
/// every rank must call them, in the same order. A process that is alone pays nothing for them.
class Ranks {
 public:
  Ranks() = default;
  explicit Ranks(std::shared_ptr<Communicator> communicator);

  bool is_alone() const { return communicator_ == nullptr; }
  int rank() const { return is_alone() ? 0 : communicator_->rank(); }
  int size() const { return is_alone() ? 1 : communicator_->size(); }

  void add_up(std::span<double> values) const;
  void keep_largest(std::span<double> values) const;

  /// Counts are exact up to 2⁵³.
  template <class Number>
  Number sum(Number own) const {
    auto value = static_cast<double>(own);
    add_up({&value, 1});
    return static_cast<Number>(value);
  }

  double largest(double own) const;
  bool any(bool own) const { return sum(own ? 1 : 0) > 0; }

  /// The sum over the lower ranks.
  std::ptrdiff_t sum_before(std::ptrdiff_t own) const;

  /// Every rank's bytes, by rank.
  std::vector<std::string> gather(std::string own) const;

  /// Every rank's items, one rank after another.
  template <class Item>
    requires std::is_trivially_copyable_v<Item>
  std::vector<Item> join(std::vector<Item> own) const {
    if (is_alone()) return own;
    std::vector<Item> all;
    for (const std::string& bytes :
         gather({reinterpret_cast<const char*>(own.data()), own.size() * sizeof(Item)})) {
      if (bytes.empty()) continue;
      const std::size_t before = all.size();
      all.resize(before + bytes.size() / sizeof(Item));
      std::memcpy(all.data() + before, bytes.data(), bytes.size());
    }
    return all;
  }

  /// Runs work that is not collective. If it throws on any rank, this throws on all, as `share_failure` does.
  template <class Work>
  void together(const Work& work) const {
    if (is_alone()) return work();
    const std::exception_ptr failure = attempt(work);
    if (any(failure != nullptr)) share_failure(failure);
  }

  /// What the work throws, or null.
  template <class Work>
  static std::exception_ptr attempt(const Work& work) noexcept {
    try {
      work();
      return nullptr;
    } catch (...) {
      return std::current_exception();
    }
  }

  /// For when all know that `own` is set on some rank. The lowest such rank throws its exception, and the
  /// others one with the same message: an InputError, an invalid_argument, Cancelled, a bad_alloc or a
  /// runtime_error.
  [[noreturn]] void share_failure(const std::exception_ptr& own) const;

 private:
  std::shared_ptr<Communicator> communicator_;  // Null if there is one rank
};

}  // namespace svrsqp::distributed
