#include "expression/compile.hpp"
#include "input.hpp"

namespace {

svrsqp::Dataset small_table() {
  return svrsqp::make_dataset({{.name = "age", .numbers = {20, 70, 45}},
                               {.name = "x1", .numbers = {1, 0, -1}},
                               {.name = "sex", .codes = {0, 1, -1}, .levels = {"Female", "Male"}},
                               {.name = "band", .numbers = {2, 10, 3}},
                               {.name = "id", .numbers = {1, 2, 3}},
                               {.name = "y", .numbers = {0, 1, 1}}},
                              {.target = "y", .ignore = {"id"}, .categorical = {"band"}});
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace svrsqp;
  static const Dataset data = small_table();
  const bool has_intercept = size % 2 == 0;
  expression::Scope scope(data, has_intercept);
  std::vector<expression::Link> links;
  try {
    links = expression::compile(std::string(fuzz::text_of(bytes, size)), scope);
  } catch (const InputError&) {
    return 0;
  }
  for (const expression::Link& link : links) {
    const Index means = link.has_means ? std::ssize(scope.groups.all()) : 0;
    const Vector x = Vector::LinSpaced(data.columns() + (has_intercept ? 1 : 0) + means, -1, 2);
    Vector values(link.count);
    Matrix jacobian = Matrix::Zero(link.count, x.size());
    Matrix hessian = Matrix::Zero(x.size(), x.size());
    link.rows->evaluate(x, 0, values);
    link.rows->add_jacobian(x, 0, jacobian);
    link.rows->add_curvature(x, 0, Vector::Ones(link.count), hessian);
    link.rows->lipschitz();
    for (Index i = 0; i < link.count; ++i) fuzz::require(!link.name(i).empty(), "each row has a name");
  }
  return 0;
}
