#pragma once

#include <stdexcept>
#include <svrsqp/export.hpp>

namespace svrsqp {

/// A broken file or constraint. The message gives the place, then the cause.
/// Other bad arguments throw the base class, naming the field, its value and the rule.
class SVRSQP_API InputError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

}  // namespace svrsqp
