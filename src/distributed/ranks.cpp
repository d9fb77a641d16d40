#include "distributed/ranks.hpp"

#include <algorithm>
#include <new>
#include <numeric>
#include <stdexcept>
#include <svrsqp/error.hpp>
#include <utility>

#include "distributed/cancellation.hpp"

namespace svrsqp::distributed {
namespace {

// A letter for the exception's type, then its message.
std::string describe(const std::exception_ptr& failure) {
  if (!failure) return {};
  try {
    std::rethrow_exception(failure);
  } catch (const InputError& error) {
    return std::string("i") + error.what();
  } catch (const std::invalid_argument& error) {
    return std::string("a") + error.what();
  } catch (const Cancelled&) {
    return "c";
  } catch (const std::bad_alloc&) {
    return "m";
  } catch (const std::exception& error) {
    return std::string("r") + error.what();
  } catch (...) {
    return std::string("r") + "another rank threw an exception of an unknown type";
  }
}

}  // namespace

Ranks::Ranks(std::shared_ptr<Communicator> communicator) {
  if (communicator != nullptr && communicator->size() > 1) communicator_ = std::move(communicator);
}

void Ranks::add_up(std::span<double> values) const {
  if (!is_alone()) communicator_->sum(values);
}

void Ranks::keep_largest(std::span<double> values) const {
  if (!is_alone()) communicator_->maximum(values);
}

double Ranks::largest(double own) const {
  keep_largest({&own, 1});
  return own;
}

std::ptrdiff_t Ranks::sum_before(std::ptrdiff_t own) const {
  const std::vector<std::ptrdiff_t> all = join(std::vector{own});
  return std::accumulate(all.begin(), all.begin() + rank(), std::ptrdiff_t{0});
}

std::vector<std::string> Ranks::gather(std::string own) const {
  if (!is_alone()) return communicator_->gather(own);
  std::vector<std::string> all;
  all.push_back(std::move(own));
  return all;
}

void Ranks::share_failure(const std::exception_ptr& own) const {
  const std::vector<std::string> failures = gather(describe(own));
  const auto first = std::ranges::find_if_not(failures, &std::string::empty);
  if (first == failures.end()) throw std::logic_error("no rank has a failure to share");
  if (first - failures.begin() == rank()) std::rethrow_exception(own);
  const std::string message = first->substr(1);
  if (first->front() == 'i') throw InputError(message);
  if (first->front() == 'a') throw std::invalid_argument(message);
  if (first->front() == 'c') throw Cancelled();
  if (first->front() == 'm') throw std::bad_alloc();
  throw std::runtime_error(message);
}

}  // namespace svrsqp::distributed
