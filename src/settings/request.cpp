#include "settings/request.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "activedisks/motion.hpp"
#include "analysis/motion/ladder.hpp"
#include "settings/run_file.hpp"
#include "settings/starts.hpp"
#include "settings/units.hpp"

namespace activedisks {
namespace {

void borrow_tau(Settings& settings, const std::filesystem::path& source, TauOfRun tau_of) {
  const auto in_tau = [](const auto& entry) {
    return (counts_sweeps(entry.first) || entry.first == "stage") && mentions_tau(entry.second);
  };
  const bool spaces_samples_by_tau =
      settings.contains("engine") &&
      to_options({*settings.find("engine")}).engine.kind == EngineKind::event;
  if (settings.contains("tau")) return;
  if (!spaces_samples_by_tau && std::ranges::none_of(settings, in_tau)) return;
  if (const std::optional<double> tau = tau_of(source)) settings["tau"] = fmt::format("{}", *tau);
}

/// `disks` and `box` both say how large the system is, so either overrides a file's other.
void drop_overridden_size(const Settings& given, Settings& from_file) {
  Settings all = given;
  all.insert(from_file.begin(), from_file.end());
  if (!all.contains("phi") || (all.contains("init") && starts_from_file(all["init"]))) return;
  if (given.contains("box")) from_file.erase("disks");
  if (given.contains("disks")) from_file.erase("box");
}

/// The event engine makes a hundred sweeps in less time than one sample takes, and nothing much
/// happens in those anyway.
void space_out_samples(RunOptions& options, const Settings& given) {
  const double third = std::clamp(options.persistence_time.value_or(0) / 3, 1.0, 1e12);
  const std::uint64_t spacing = decade_of(static_cast<std::uint64_t>(third));
  if (!given.contains("sample_every"))
    options.sample_every = std::max(options.sample_every, spacing);
  if (!given.contains("origin_every"))
    options.measure.origin_every = std::max(MotionOptions().origin_spacing, spacing);
}

}  // namespace

RunOptions requested_run(Settings settings, TauOfRun tau_of,
                         const std::optional<std::filesystem::path>& config) {
  if (config) {
    Settings from_file = read_config(*config);
    drop_overridden_size(settings, from_file);
    settings.merge(from_file);
  }
  if (settings.contains("init") && starts_from_file(settings["init"])) {
    borrow_tau(settings, settings["init"], tau_of);
  }
  RunOptions options = to_options(settings);
  if (options.engine.kind == EngineKind::event) space_out_samples(options, settings);
  return options;
}

ResumeOptions requested_resume(const std::filesystem::path& folder, Settings settings,
                               TauOfRun tau_of) {
  borrow_tau(settings, folder, tau_of);
  const RunOptions given = to_options(settings);
  const auto if_given = [&](const char* key, auto value) {
    return settings.contains(key) ? std::optional(value) : std::nullopt;
  };
  return {.sweeps = given.sweeps,
          .engine = if_given("engine", given.engine.kind),
          .threads = given.engine.threads,
          .instructions = given.engine.instructions,
          .device = given.engine.device,
          .graphs = given.engine.graphs,
          .checkpoint_every = if_given("checkpoint_every", given.checkpoint_every),
          .max_time = given.max_time,
          .precision = given.stopping.precision,
          .tuning = given.engine.tuning,
          .picture = if_given("picture", given.picture)};
}

}  // namespace activedisks
