#include <svrsqp/dataset.hpp>

#include "data/binary/file.hpp"
#include "data/binary/read.hpp"
#include "data/read_libsvm.hpp"
#include "data/same_options.hpp"
#include "data/shares.hpp"
#include "data/table/read_tables.hpp"
#include "data/threads.hpp"
#include "distributed/threads.hpp"

namespace svrsqp {

Dataset read_dataset(const std::vector<std::string>& paths, const ReadOptions& options) {
  const distributed::Ranks ranks(options.communicator);
  ranks.together([&] { data::require_valid(paths, options); });
  data::require_same_options(options, ranks);
  data::require_shareable(paths, ranks);
  const int threads = distributed::threads_per_rank(ranks, options.threads);
  const data::ThreadLimit limit(threads);
  if (ranks.any(data::is_binary_file(paths.front())))
    return data::read_binary(paths, options, ranks, threads);

  std::unique_ptr<data::InputFiles> files;
  bool is_table = false;
  ranks.together([&] {
    files = std::make_unique<data::InputFiles>(paths, options);
    is_table = files->holds_table(data::role_in_use(options.roles) != nullptr);
    if (!is_table) data::require_no_roles(files->lines().name(), options);
  });
  return ranks.any(is_table) ? data::read_tables(*files, ranks, threads) : data::read_libsvm(*files, ranks);
}

}  // namespace svrsqp
