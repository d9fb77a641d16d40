#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <svrsqp/dataset.hpp>
#include <vector>

namespace svrsqp {

/// docs/models.md has each one's formula, domain and prediction.
enum class Loss { logistic, squared, poisson, gamma, tweedie, huber };

SVRSQP_API std::string_view to_string(Loss loss);

/// Throws std::invalid_argument, listing the names.
SVRSQP_API Loss parse_loss(std::string_view name);

/// A fitted linear model: all that prediction needs.
struct Model {
  Loss loss = Loss::logistic;
  double tweedie_power = 1.5;
  double huber_threshold = 1.345;

  ColumnNames names{};
  Vector coefficients{};
  std::optional<double> intercept{};

  /// For the logistic loss: the label whose probability is predicted, and all those seen in training.
  std::string positive{};
  std::vector<std::string> classes{};

  Schema schema{};  ///< That of the training data
};

}  // namespace svrsqp
