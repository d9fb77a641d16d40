#pragma once

#include "expression/scope.hpp"
#include "expression/tokens.hpp"

namespace svrsqp::expression {

/// Reads the parentheses after `mean`, which the caller has seen to start with `prediction`. Returns the
/// number of their group.
///
///     group     = "(" "prediction" ["where" condition] ")"
///     condition = all {"or" all}
///     all       = test {"and" test}
///     test      = {"not"} ("(" condition ")" | value sign value {sign value})
///     value     = column | ["+" | "-"] number | string
///     sign      = "==" | "=" | "!=" | "<" | "<=" | ">" | ">="
Index read_group(Tokens& tokens, Scope& scope);

}  // namespace svrsqp::expression
