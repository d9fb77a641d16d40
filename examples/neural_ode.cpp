// Trains the network of neural_ode.hpp with the default method and with the published one, for 30 epochs
// each.
#include "neural_ode.hpp"

#include <cstdio>
#include <svrsqp/svrsqp.hpp>

int main() {
  using svrsqp::Method;

  const svrsqp::Problem first = neural_ode::make_problem(0);
  if (const auto check = svrsqp::check_derivatives(first, first.start); !check.passed) {
    std::fprintf(stderr, "%s\n", check.message.c_str());
    return 1;
  }

  std::printf("The noise alone gives a loss of about %g.\n\n", neural_ode::noise * neural_ode::noise / 2);
  std::printf("%4s %22s %22s\n", "", "auto", "svr-sqp-a");
  std::printf("%4s %9s %12s %9s %12s\n", "seed", "loss", "feasibility", "loss", "feasibility");
  bool default_wins = true;
  for (unsigned seed = 0; seed < 5; ++seed) {
    const svrsqp::Problem problem = neural_ode::make_problem(seed);
    const auto automatic = svrsqp::solve(problem, {.method = Method::automatic, .epochs = 30, .seed = seed});
    const auto published = svrsqp::solve(problem, {.method = Method::svr_sqp_a, .epochs = 30, .seed = seed});
    std::printf("%4u %9.5f %12.1e %9.5f %12.1e\n", seed, automatic.objective, automatic.feasibility,
                published.objective, published.feasibility);
    default_wins = default_wins && automatic.objective < published.objective &&
                   automatic.feasibility <= published.feasibility;
  }
  return default_wins ? 0 : 1;
}
