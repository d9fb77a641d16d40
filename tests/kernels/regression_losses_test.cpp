#include <array>
#include <limits>

#include "kernels/every_target.hpp"
#include "kernels/losses.hpp"

namespace svrsqp::kernels {
namespace {

using Triple = std::array<double, 3>;  // The loss, its slope and its curvature

struct RegressionCase {
  const char* name;
  RowLoss loss;
  Triple (*plain)(double eta, double y);
};

const RegressionCase regression_cases[] = {
    {"squared",
     {squared_loss},
     [](double eta, double y) { return Triple{(y - eta) * (y - eta) / 2, eta - y, 1}; }},
    {"huber",
     {huber_loss, 2},
     [](double eta, double y) {
       const double r = y - eta;
       return std::abs(r) <= 2 ? Triple{r * r / 2, -r, 1}
                               : Triple{2 * (std::abs(r) - 1), r > 0 ? -2.0 : 2.0, 0};
     }},
    {"poisson",
     {poisson_loss},
     [](double eta, double y) { return Triple{std::exp(eta) - y * eta, std::exp(eta) - y, std::exp(eta)}; }},
    {"gamma",
     {gamma_loss},
     [](double eta, double y) {
       return Triple{y * std::exp(-eta) + eta, 1 - y * std::exp(-eta), y * std::exp(-eta)};
     }},
    {"tweedie",
     {tweedie_loss, 1.25},
     [](double eta, double y) {
       const double a = std::exp(0.75 * eta);
       const double b = y * std::exp(-0.25 * eta);
       return Triple{a / 0.75 + b / 0.25, a - b, 0.75 * a + 0.25 * b};
     }},
};

// The losses, slopes and curvatures, then the sum alone.
std::array<Numbers, 4> outputs_of(const RowLoss& loss, const Numbers& eta, const Numbers& y,
                                  const double* weights = nullptr) {
  std::array<Numbers, 4> out{eta, eta, eta, {}};
  out[3] = {
      loss({std::ssize(eta), eta.data(), y.data(), out[1].data(), out[2].data(), out[0].data()}, weights)};
  return out;
}

TEST(SmoothedHuber, HasItsOwnDerivativesAndTendsToHubersLoss) {
  const Numbers eta{-1e6, -30, -2.1, -2, -0.5, 0, 1e-3, 1.9, 7};
  const Numbers y(eta.size(), 0);
  const auto smoothed = [&](double width, double shift) {
    RowLoss loss{huber_loss, 2};
    loss.smoothing = width;
    Numbers moved = eta;
    for (double& value : moved) value += shift;
    return outputs_of(loss, moved, y);
  };
  constexpr double h = 1e-4;
  const auto exact = outputs_of({huber_loss, 2}, eta, y);
  for (std::size_t k = 0; k < eta.size(); ++k) {
    for (const double width : {0.4, 50.0}) {
      for (const int order : {0, 1}) {
        const double difference = (smoothed(width, h)[order][k] - smoothed(width, -h)[order][k]) / (2 * h);
        EXPECT_NEAR(smoothed(width, 0)[order + 1][k], difference, 1e-5) << eta[k];
      }
      EXPECT_GT(smoothed(width, 0)[2][k], 0) << eta[k];
    }
    EXPECT_NEAR(smoothed(1e-6, 0)[0][k], exact[0][k], 1e-5) << eta[k];
  }
}

class RegressionKernels : public EveryTarget {};
SVRSQP_ON_EVERY_TARGET(RegressionKernels);

TEST_P(RegressionKernels, MatchTheFormulasAtEveryCountWithAndWithoutWeights) {
  for (const auto& [name, loss, plain] : regression_cases) {
    for (Size count = 0; count <= block_rows; count += count < 25 ? 1 : 77) {
      const Numbers eta = uniform(count, -6, 6);
      const Numbers y = uniform(count, 0, 3);
      const bool weighted = count % 3 == 1;
      const Numbers weights = weighted ? uniform(count, 0, 2) : Numbers(count, 1);
      std::array<Numbers, 4> expected{Numbers{}, {}, {}, {0}};
      for (Size k = 0; k < count; ++k) {
        for (int part = 0; part < 3; ++part) expected[part].push_back(weights[k] * plain(eta[k], y[k])[part]);
        expected[3][0] += expected[0][k];
      }
      const auto actual = outputs_of(loss, eta, y, weighted ? weights.data() : nullptr);
      for (int part = 0; part < 4; ++part) {
        EXPECT_TRUE(agree(actual[part], expected[part])) << name << ", " << count << " rows, part " << part;
      }
    }
  }
}

TEST_P(RegressionKernels, AreRightOrInfiniteFarOut) {
  for (const auto& [name, loss, plain] : regression_cases) {
    for (const double size : {699.0, 705.0, 711.0, 950.0, 1500.0, 3000.0, 1e5, 1e18, 1e150}) {
      for (const double eta : {size, -size}) {
        const double sum = outputs_of(loss, {eta}, {2})[3][0];
        const double expected = plain(eta, 2)[0];
        if (expected < 1e304) {
          EXPECT_TRUE(agree({sum}, {expected})) << name << " at " << eta;
        } else {
          EXPECT_EQ(sum, std::numeric_limits<double>::infinity()) << name << " at " << eta;
        }
      }
    }
  }
}

TEST_P(RegressionKernels, ReportAnEtaThatIsNotFiniteUnlessItsRowHasNoWeight) {
  constexpr double endless = std::numeric_limits<double>::infinity();
  for (const auto& [name, loss, plain] : regression_cases) {
    for (const double bad : {endless, -endless, std::numeric_limits<double>::quiet_NaN()}) {
      for (const Size row : {0, 10}) {
        Numbers eta(11, 0.5);
        Numbers weights(11, 1);
        eta[row] = bad;
        weights[row] = 0;
        EXPECT_TRUE(std::isnan(outputs_of(loss, eta, Numbers(11, 1))[3][0])) << name << " at " << bad;
        const auto weighted = outputs_of(loss, eta, Numbers(11, 1), weights.data());
        EXPECT_TRUE(
            agree({weighted[3][0], weighted[1][row], weighted[2][row]}, {10 * plain(0.5, 1)[0], 0, 0}));
      }
    }
  }
}

}  // namespace
}  // namespace svrsqp::kernels
