#include "arguments.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <svrsqp/version.hpp>

#include "data_flags.hpp"
#include "flags.hpp"

namespace svrsqp::cli {
namespace {

constexpr const char* no_mpi_flag = "--no-mpi";

constexpr const char* format_heading = "Format (detected from the content unless given)";

constexpr const char* help_footer = R"(Examples:
  A table, with rules on its columns; then predictions for new rows:
    svrsqp fit train.csv --target sold --constraint 'price <= 0' --constraint 'sum(region[*]) = 0' \
      --model model.json
    svrsqp predict model.json new.csv --output predictions.csv
  Counts with an exposure, and effects that rise with a level:
    svrsqp fit claims.csv --target claims --loss poisson --exposure years \
      --categorical power --constraint 'increasing(power[*])'
  Coefficients on the unit sphere:
    svrsqp fit train.txt --no-intercept --constraint 'sum(coef^2) = 1'
  A published method under linear equalities, with its trace:
    svrsqp fit train.txt --equalities rows.csv --method svr-sqp-a --epochs 30 --trace trace.csv

Exit status: 0 converged; 1 did not converge (the best point is still printed);
2 bad usage or input, or a failed write; 130 interrupted.)";

constexpr const char* predict_footer = R"(Example:
  svrsqp predict model.json new.csv --output predictions.csv

The output is CSV, with a row for each row of DATA. Its column `prediction` is the fitted mean.
If DATA has the target, the accuracy or the deviance goes to standard error.)";

constexpr const char* convert_footer = R"(Example:
  svrsqp convert claims-*.csv.gz claims.svr --ignore policy_id
  svrsqp fit claims.svr --target claims --loss poisson --exposure years

Every column of a table is kept, so roles can be left to `fit`. Those given here stay in force.)";

void add_features_flag(const FlagGroup& group, ReadOptions& read) {
  group.value("--features", "N", "The number of LIBSVM columns. Default: as many as the files show.",
              [&read](const std::string& text) { read.features = parse_count("--features", text); });
}

void add_data_flags(CLI::App& command, FitArguments& fit) {
  command
      .add_option("DATA", fit.data,
                  wrap_help("Tables or LIBSVM files, compressed or not, or files from `svrsqp convert`, as "
                            "the rows of one data set; - is standard input"))
      ->option_text("...")
      ->required();

  const FlagGroup data{command, "Data"};
  add_role_flags(data, fit.read.roles);
  data.value("--positive", "LABEL",
             "The label that counts as +1, against all others. Default: the last of two.",
             [&fit](const std::string& label) { fit.model.positive = label; });
  add_features_flag(data, fit.read);
  fit.read.memory = std::int64_t{256} << 20;
  data.value("--memory", "SIZE",
             "What each process may spend on the rows of converted files, such as 16G. Rows that need more "
             "are read again in each pass. Default: 256M.",
             [&fit](const std::string& text) { fit.read.memory = parse_size("--memory", text); });
  add_format_flags({command, format_heading}, fit.read.format);
}

void add_model_flags(CLI::App& command, FitArguments& fit) {
  const FlagGroup model{command, "Model"};
  model.value("--loss", "NAME",
              "The loss of one row: logistic, squared, poisson, gamma, tweedie or huber. Default: logistic.",
              [&fit](const std::string& name) { fit.model.loss = parse_loss(name); });
  model.value(
      "--tweedie-power", "X", "The power of the tweedie loss, between 1 and 2. Default: 1.5.",
      [&fit](const std::string& text) { fit.model.tweedie_power = parse_number("--tweedie-power", text); });
  model.value("--huber-threshold", "X",
              "The residual at which the huber loss turns linear, in the target's units. Default: 1.345.",
              [&fit](const std::string& text) {
                fit.model.huber_threshold = parse_number("--huber-threshold", text);
              });
  model.value("--l2", "X", "Add (X/2) * sum(coef^2) to the objective. Default: 0.",
              [&fit](const std::string& text) { fit.model.l2 = parse_weight("--l2", text); });
  model.value("--l1", "X", "Add X * sum(abs(coef)) to the objective. Default: 0.",
              [&fit](const std::string& text) { fit.model.l1 = parse_weight("--l1", text); });
  model.toggle("--no-intercept", "Fit no intercept.", fit.model.intercept, false);

  const FlagGroup constraints{command, "Constraints"};
  constraints.repeated("--constraint", "TEXT", "A constraint, such as 'sum(coef) = 0'. Repeatable.",
                       [&fit](const std::string& text) { fit.model.constraints.emplace_back(text); });
  constraints.repeated("--constraints", "FILE", "Constraints, one a line; # starts a comment. Repeatable.",
                       [&fit](const std::string& path) { fit.constraint_files.push_back(path); });
  constraints.repeated(
      "--equalities", "FILE", "CSV with no header; the row a1,...,an,b means a . coef = b.",
      [&fit](const std::string& path) {
        if (fit.equalities_file) {
          throw std::invalid_argument("--equalities is given twice; put the rows in one file");
        }
        fit.equalities_file = path;
      });
}

std::string as_sentence(const std::string& text) { return text.ends_with('.') ? text : text + '.'; }

void add_solver_flags(CLI::App& command, FitArguments& fit) {
  for (const OptionDescription& option : describe_options()) {
    const std::string help = fmt::format("{} Takes {} Default: {}", as_sentence(option.help),
                                         as_sentence(option.rule), as_sentence(option.default_text));
    FlagGroup{command, option.group}.value(
        flag_for(option.name), option.value_name, help,
        [&fit, name = option.name](const std::string& text) { set_option(fit.options, name, text); });
  }
  FlagGroup{command, "Solver"}.value(
      "--start", "FILE",
      "The first iterate: a model file, or the coefficients, then optionally the intercept, "
      "separated by white space or commas.",
      [&fit](const std::string& path) { fit.start_file = path; });
}

void add_checkpoint_flags(CLI::App& command, Checkpoints& checkpoints) {
  const FlagGroup group{command, "Checkpoints"};
  group.value(
      "--checkpoint", "FILE", "Save the run there at each outer iteration.",
      [&checkpoints](const std::string& path) { checkpoints.path = parse_name("--checkpoint", path); });
  group.toggle("--resume",
               "Continue from that file, if it exists. It must be from the same data and options.",
               checkpoints.resume);
}

auto output_path(std::optional<std::string>& file) {
  return [&file](const std::string& path) { file = path == "-" ? "/dev/stdout" : path; };
}

void add_output_flags(CLI::App& command, FitArguments& fit) {
  const FlagGroup output{command, "Output"};
  output.value("--model", "FILE", "Save the model, for `svrsqp predict`.", output_path(fit.model_file));
  output.toggle("--json", "Print the result as one JSON object.", fit.json);
  output.value("--trace", "FILE", "Write every iteration as CSV; - is standard output.",
               output_path(fit.trace_file));
  output.value(
      "--report", "FILE",
      "Write one HTML page with the convergence, the coefficients and their intervals, and the constraints.",
      output_path(fit.report_file));
  output.toggle("--standard-errors", "Add standard errors and 95% intervals to the result.",
                fit.standard_errors);
  output.value("--covariance", "NAME",
               "The kind of standard errors: model, or sandwich, which holds even if the loss's distribution "
               "does not. "
               "Implies --standard-errors. Default: model.",
               [&fit](const std::string& name) {
                 fit.covariance =
                     static_cast<Covariance>(parse_choice("--covariance", name, {"model", "sandwich"}));
                 fit.standard_errors = true;
               });
  output.toggle("--quiet", "Print only warnings and errors on standard error.", fit.quiet);
}

void add_predict_flags(CLI::App& command, PredictArguments& predict) {
  command.footer(predict_footer);
  command.add_option("MODEL", predict.model_file, "A file from `svrsqp fit --model`")
      ->option_text(" ")
      ->required();
  command
      .add_option("DATA", predict.data,
                  wrap_help("A table with the model's columns in any order, a LIBSVM file or a converted "
                            "one; - is standard input"))
      ->option_text(" ")
      ->required();
  const FlagGroup output{command, "Output"};
  output.value("--output", "FILE", "Where the predictions go. Default: standard output.",
               [&predict](const std::string& path) { predict.output = path; });
  output.toggle("--quiet", "Print only warnings and errors on standard error.", predict.quiet);
  add_format_flags({command, format_heading}, predict.read.format);
}

void add_convert_flags(CLI::App& command, ConvertArguments& convert) {
  command.footer(convert_footer);
  command
      .add_option("DATA", convert.data,
                  wrap_help("Tables or LIBSVM files, compressed or not; - is standard input. Then OUT, the "
                            "binary file to write"))
      ->option_text("... OUT")
      ->required();
  const FlagGroup data{command, "Data"};
  add_role_flags(data, convert.read.roles);
  add_features_flag(data, convert.read);
  add_format_flags({command, format_heading}, convert.read.format);
  FlagGroup{command, "Output"}.toggle("--quiet", "Print only warnings and errors on standard error.",
                                      convert.quiet);
}

}  // namespace

bool declines_mpi(std::span<const char* const> arguments) {
  const auto end = std::ranges::find(arguments, std::string_view("--"));
  return std::find(arguments.begin(), end, std::string_view(no_mpi_flag)) != end;
}

std::string command_line(std::span<const char* const> arguments) {
  std::string line = "svrsqp";
  for (const char* argument : arguments) line += ' ' + shell_word(argument);
  return line;
}

Request parse_arguments(int argc, const char* const* argv) {
  CLI::App app("Fit models under constraints, by variance-reduced stochastic SQP.", "svrsqp");
  app.get_formatter()->column_width(help_indent);
  app.footer(help_footer);
  app.set_version_flag("--version", fmt::format("svrsqp {}", version()));
  app.require_subcommand(0, 1);

  FitArguments fit;
  CLI::App& command = *app.add_subcommand("fit", "Fit a linear model; `svrsqp fit --help` lists the flags");
  add_data_flags(command, fit);
  add_model_flags(command, fit);
  add_solver_flags(command, fit);
  add_checkpoint_flags(command, fit.checkpoints);
  add_output_flags(command, fit);

  PredictArguments predict;
  CLI::App& predict_command = *app.add_subcommand("predict", "Apply a saved model to new rows");
  add_predict_flags(predict_command, predict);

  ConvertArguments convert;
  CLI::App& convert_command =
      *app.add_subcommand("convert", "Write data as a binary file, which need not fit in memory");
  add_convert_flags(convert_command, convert);

  for (CLI::App* each : {&app, &command, &predict_command, &convert_command}) {
    each->add_flag(no_mpi_flag)
        ->description(wrap_help("Work alone, even under mpirun or srun: for independent jobs."))
        ->disable_flag_override();
  }

  const auto usage_error = [&app](std::string_view cause) {
    const std::vector<CLI::App*> chosen = app.get_subcommands();
    return std::invalid_argument(fmt::format("{}; see `svrsqp {}--help`", cause,
                                             chosen.empty() ? "" : chosen.front()->get_name() + ' '));
  };
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    return Reply{app.help()};
  } catch (const CLI::CallForVersion&) {
    return Reply{app.version() + '\n'};
  } catch (const CLI::ParseError& error) {
    const std::vector<std::string> unknown = app.remaining(true);
    throw usage_error(unknown.empty() ? error.what() : fmt::format("unknown argument '{}'", unknown.front()));
  }
  if (predict_command.parsed()) return predict;
  if (convert_command.parsed()) {
    if (convert.data.size() < 2) throw usage_error("OUT is required, as in `svrsqp convert DATA OUT`");
    convert.output = convert.data.back();
    convert.data.pop_back();
    return convert;
  }
  if (!command.parsed()) throw usage_error("a command is required, as in `svrsqp fit DATA`");
  if (fit.checkpoints.resume && fit.checkpoints.path.empty())
    throw usage_error("--resume needs --checkpoint FILE");
  fit.command_line = command_line({argv + 1, argv + argc});
  return fit;
}

}  // namespace svrsqp::cli
