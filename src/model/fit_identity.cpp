#include "model/fit_identity.hpp"

#include <fmt/format.h>

#include <bit>
#include <numeric>
#include <svrsqp/error.hpp>

#include "data/archive.hpp"
#include "data/text.hpp"
#include "solver/option_rules.hpp"

// Checkpoints hold what is computed here, so none of it may change within a format version.
namespace svrsqp::model {
namespace {

using Digest = std::uint64_t;

// The finaliser of SplitMix64, on a word and its place.
Digest mix(Digest place, Digest word) {
  Digest z = word + (place + 1) * 0x9e3779b97f4a7c15;
  z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27U)) * 0x94d049bb133111eb;
  return z ^ (z >> 31U);
}

// Zeros add nothing, so dense and sparse rows agree.
Digest digest_at(Index place, double value) {
  return value == 0 ? 0 : mix(mix(0, place), std::bit_cast<Digest>(value));
}

Digest digest_of(const double* values, Index count) {
  Digest sum = count;
  for (Index k = 0; k < count; ++k) sum += digest_at(k, values[k]);
  return sum;
}

Digest digest_of(const ColumnNames& names) {
  Digest digest = 0;
  for (Index j = 0; j < names.size(); ++j) {
    for (const unsigned char byte : names[j] + '\n') digest = mix(byte, digest);
  }
  return digest;
}

// A sum over the rows, so it does not depend on how they are shared out.
Digest digest_of(const Piece& piece, std::span<const expression::Group> groups) {
  const LinearObjective& rows = piece.objective;
  const Vector& weights = rows.design().data().weights();
  Digest total = 0;
  for (Index i = 0; i < rows.terms(); ++i) {
    Digest row = digest_at(-1, rows.targets()[i]) + digest_at(-2, weights.size() > 0 ? weights[i] : 1);
    // Offsets hold logarithms, whose last bits may differ between machines.
    if (rows.offsets().size() > 0) row += digest_at(-3, static_cast<float>(rows.offsets()[i]));
    for (Index g = 0; g < std::ssize(groups); ++g)
      row += digest_at(-4 - g, groups[g][piece.own_row(i)] ? 1 : 0);
    rows.design().for_each_entry(i, [&](Index j, double value) { row += digest_at(j, value); });
    total += mix(0, row);
  }
  return total;
}

std::map<std::string, std::string> settings_of(const ModelSpec& model, const Options& options) {
  std::map<std::string, std::string> settings = solver::changed_settings(options);
  const auto note = [&](bool is_set, const char* name, const auto& value) {
    if (is_set) settings[name] = fmt::format("{}", value);
  };
  const auto numbers = [](Index count, Digest digest) {
    return fmt::format("{} numbers ({:016x})", count, digest);
  };
  const auto& [a, b, source] = model.equalities;
  note(model.loss != Loss::logistic, "loss", to_string(model.loss));
  note(model.loss == Loss::tweedie, "tweedie_power", model.tweedie_power);
  note(model.loss == Loss::huber, "huber_threshold", model.huber_threshold);
  note(model.l2 != 0, "l2", model.l2);
  note(model.l1 != 0, "l1", model.l1);
  note(!model.intercept, "intercept", "none");
  note(model.start.size() > 0, "start",
       numbers(model.start.size(), digest_of(model.start.data(), model.start.size())));
  note(b.size() > 0, "equalities",
       numbers(a.size() + b.size(), mix(digest_of(a.data(), a.size()), digest_of(b.data(), b.size()))));
  for (std::size_t k = 0; k < model.constraints.size(); ++k) {
    settings[fmt::format("constraint {}", k + 1)] = data::repair_utf8(data::trim(model.constraints[k].text));
  }
  return settings;
}

std::string shown_setting(const FitIdentity& fit, const std::string& name) {
  const auto found = fit.settings.find(name);
  if (found != fit.settings.end()) return data::excerpt(found->second);
  return name == "intercept" ? "fitted" : "not set";
}

// The name of a setting in which two fits differ, or null.
const std::string* differing_setting(const FitIdentity& first, const FitIdentity& second) {
  for (const auto& [fit, other] : {std::pair{&first, &second}, {&second, &first}}) {
    for (const auto& [name, value] : fit->settings) {
      if (!other->settings.contains(name) || other->settings.at(name) != value) return &name;
    }
  }
  return nullptr;
}

// The settings of every rank. Names and values are sent in turns.
std::vector<FitIdentity> gather_settings(const distributed::Ranks& ranks, const FitIdentity& own) {
  std::vector<std::string> texts;
  for (const auto& [name, value] : own.settings) texts.insert(texts.end(), {name, value});
  std::vector<FitIdentity> all;
  for (const std::string& bytes : ranks.gather(data::pack(texts))) {
    const auto received = data::unpack<std::vector<std::string>>(bytes);
    FitIdentity& fit = all.emplace_back();
    for (std::size_t k = 0; k + 1 < received.size(); k += 2) fit.settings[received[k]] = received[k + 1];
  }
  return all;
}

}  // namespace

void require_same_settings(const distributed::Ranks& ranks, const ModelSpec& model, const Options& options) {
  if (ranks.is_alone()) return;
  FitIdentity own{settings_of(model, options), {}};
  if (options.epochs) own.settings["epochs"] = fmt::format("{}", *options.epochs);
  if (model.positive) own.settings["positive"] = *model.positive;
  if (model.standard_errors)
    own.settings["standard_errors"] = *model.standard_errors == Covariance::model ? "model" : "sandwich";
  const std::vector<FitIdentity> all = gather_settings(ranks, own);
  for (std::size_t rank = 1; rank < all.size(); ++rank) {
    if (const std::string* name = differing_setting(all[0], all[rank])) {
      throw std::invalid_argument(
          fmt::format("the ranks were given different fits: {} is {} on rank 0, and {} on rank {}", *name,
                      shown_setting(all[0], *name), shown_setting(all[rank], *name), rank));
    }
  }
}

FitIdentity identify(Terms& terms, std::span<const expression::Group> groups, const ModelSpec& model,
                     const Options& options) {
  Digest own = 0;
  terms.ranks().together(
      [&] { terms.for_each_piece([&](const Piece& piece) { own += digest_of(piece, groups); }); });
  const std::vector<Digest> all = terms.ranks().join(std::vector{own});
  const Dataset& data = terms.data();
  const Digest digest = std::accumulate(all.begin(), all.end(), digest_of(data.names()));
  return {settings_of(model, options), fmt::format("{} x {} ({:016x})", data.rows(), data.columns(), digest)};
}

void require_same_fit(const std::string& file, const FitIdentity& saved, const FitIdentity& now) {
  if (const std::string* name = differing_setting(saved, now)) {
    throw InputError(fmt::format("{}: the checkpoint is from other options: {} was {}, and is now {}", file,
                                 data::escape(*name), shown_setting(saved, *name),
                                 shown_setting(now, *name)));
  }
  if (saved.rows == now.rows) return;
  throw InputError(fmt::format(
      "{}: the checkpoint is from other data, or other roles for its columns: it was {}, and is now {}", file,
      data::escape(saved.rows), now.rows));
}

}  // namespace svrsqp::model
