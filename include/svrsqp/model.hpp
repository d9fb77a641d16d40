#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <svrsqp/dataset.hpp>
#include <variant>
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

/// The text of a model file, which docs/model-file.md describes. Every number keeps all its bits.
SVRSQP_API std::string format_model(const Model& model);

/// Writes a file that appears whole or not at all. Throws std::system_error, naming the path, and InputError
/// rather than replace a table or a converted file.
SVRSQP_API void save_model(const Model& model, const std::string& path);

/// Both throw InputError for what is not a model file, or is one of a newer version. Messages call the text
/// `source`.
SVRSQP_API Model parse_model(std::string_view text, const std::string& source = "model");
SVRSQP_API Model load_model(const std::string& path);

/// Reads a model file, or else numbers as `read_numbers` does.
SVRSQP_API std::variant<Vector, Model> read_start(const std::string& path);

/// A start for a fit to these columns: the model's coefficients by name, and 0 for those that it lacks; then,
/// if asked, its intercept. Throws std::invalid_argument if no name matches.
SVRSQP_API Vector start_from(const Model& model, const ColumnNames& names, bool intercept = true);

}  // namespace svrsqp
