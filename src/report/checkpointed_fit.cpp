#include <fmt/format.h>

#include <filesystem>
#include <fstream>
#include <svrsqp/checkpoints.hpp>
#include <svrsqp/error.hpp>
#include <svrsqp/report.hpp>

#include "data/division.hpp"
#include "data/text.hpp"
#include "report/checkpoint_file.hpp"
#include "report/overwrite_check.hpp"

namespace svrsqp {
namespace {

// Empty if there is no such file.
std::string checkpoint_text(const std::string& path) {
  if (std::error_code unknown; !std::filesystem::exists(path, unknown) && !unknown) return {};
  std::ifstream file(path, std::ios::binary);
  if (!file || !std::filesystem::is_regular_file(path)) {
    throw InputError(fmt::format("{}: cannot open it as a checkpoint", data::escape(path)));
  }
  std::string text{std::istreambuf_iterator(file), {}};
  if (text.empty())
    throw InputError(fmt::format("{}: the file is empty, so it is not a checkpoint", data::escape(path)));
  return text;
}

}  // namespace

// Rank 0 alone touches the file, so the ranks need share no file system.
Fit fit_with_checkpoints(const Dataset& data, const ModelSpec& model, const Options& options,
                         const Checkpoints& checkpoints) {
  const distributed::Ranks ranks = data::division_of(data).ranks;
  const std::string& path = checkpoints.path;
  const std::string name = data::escape(path);
  std::string text;
  ranks.together([&] {
    if (ranks.rank() != 0) return;
    report::refuse_to_replace_data(path, report::Output::checkpoint);
    if (checkpoints.resume) text = checkpoint_text(path);
    check_writable(path);
  });
  text = ranks.gather(std::move(text)).front();

  model::CheckpointStore store{name};
  if (!text.empty()) store.resume = report::parse_checkpoint(std::exchange(text, {}), name);
  const auto save = [&](const model::Checkpoint& checkpoint) {
    try {
      write_file(path, report::format_checkpoint(checkpoint));
    } catch (const std::system_error& error) {
      if (!checkpoints.on_failure) throw;
      checkpoints.on_failure(error.what());
    }
  };
  if (ranks.rank() == 0) store.save = save;
  Fit fitted = model::fit_with(&store, data, model, options);
  if (checkpoints.resume && !store.resume) {
    fitted.result.warnings.push_back(
        fmt::format("{} did not exist yet, so the run began from its start", name));
  }
  return fitted;
}

}  // namespace svrsqp
