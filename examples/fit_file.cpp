// Fits a logistic regression to a LIBSVM file, with coefficients that sum to zero and have unit length.
#include <cmath>
#include <iostream>
#include <svrsqp/svrsqp.hpp>

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: fit_file DATA\n";
    return 2;
  }
  try {
    const svrsqp::Dataset data = svrsqp::read_dataset({argv[1]});
    const svrsqp::ModelSpec model{.l2 = 0.01, .constraints = {"sum(coef) = 0", "sum(coef^2) = 1"}};
    const svrsqp::Fit fitted = svrsqp::fit(data, model);

    std::cout << fitted.result.message << "\nintercept: " << fitted.intercept.value_or(0) << '\n';
    for (svrsqp::Index j = 0; j < data.columns(); ++j) {
      std::cout << fitted.names[j] << ": " << fitted.coefficients[j] << '\n';
    }
    for (const svrsqp::ConstraintRow& constraint : fitted.constraints) {
      std::cout << constraint.row << " has the multiplier " << constraint.multiplier << '\n';
    }
    const double violation = std::abs(fitted.coefficients.sum()) + std::abs(fitted.coefficients.norm() - 1);
    return fitted.result.status == svrsqp::Status::converged && violation < 1e-7 ? 0 : 1;
  } catch (const svrsqp::InputError& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
