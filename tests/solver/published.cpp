#include "solver/published.hpp"

#include <algorithm>
#include <string>

namespace svrsqp::testing {
namespace {

std::string method_label(const ::testing::TestParamInfo<Method>& method) {
  std::string label(to_string(method.param));
  std::ranges::replace(label, '-', '_');
  return label;
}

INSTANTIATE_TEST_SUITE_P(Published, EachMethod,
                         ::testing::Values(Method::svr_sqp_a, Method::svr_sqp_c, Method::sto_sqp,
                                           Method::sto_subgrad_vr),
                         method_label);

INSTANTIATE_TEST_SUITE_P(Published, EachSqpMethod,
                         ::testing::Values(Method::svr_sqp_a, Method::svr_sqp_c, Method::sto_sqp),
                         method_label);

}  // namespace
}  // namespace svrsqp::testing
