#include "settings/complete.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "settings/lengths.hpp"
#include "settings/selection.hpp"
#include "settings/stages.hpp"
#include "settings/starts.hpp"
#include "settings/values.hpp"

namespace activedisks {
namespace {

constexpr std::uint64_t max_sweeps = 1'000'000'000'000'000;
constexpr std::uint64_t most_rows = 10'000'000;
/// Each keeps a frame.
constexpr std::size_t most_ages = 64;

template <class T>
void require_given(const std::optional<T>& value, const std::string& flag) {
  if (!value) throw InputError(fmt::format("{} is required; see --help", flag));
}

void require_sweeps(const char* flag, std::uint64_t value, std::uint64_t least) {
  if (value >= least && value <= max_sweeps) return;
  throw InputError(fmt::format("{} must be from {} to 1e15, not {}", flag, least, value));
}

void complete_until(RunOptions& options) {
  const Selection selection = select_measurements(options);
  const std::vector<std::string> measured = results_with_errors(selection);
  std::vector<std::string>& until = options.stopping.until;
  if (until.empty()) until = results_to_await(selection);
  for (std::string& key : until) {
    const auto found = std::ranges::find(measured, to_key(key), to_key);
    if (found == measured.end()) {
      throw InputError(fmt::format(
          "--until must name results of this run, not '{}'. With this --measure they are {}", key,
          fmt::join(measured, ", ")));
    }
    key = *found;
  }
}

void complete_stopping(RunOptions& options) {
  StoppingOptions& stopping = options.stopping;
  if (!options.sweeps || !stopping.until.empty())
    stopping.precision = stopping.precision.value_or(default_precision);
  stopping.automatic_warmup =
      stopping.automatic_warmup.value_or(stopping.precision && options.warmup == 0);
  if (*stopping.automatic_warmup) options.warmup = 0;
  if (!stopping.precision) return;
  if (!(*stopping.precision > 0 && *stopping.precision < 1)) {
    throw InputError(
        fmt::format("--precision is a relative error such as 0.01, above 0 and below 1, not {}",
                    *stopping.precision));
  }
  complete_until(options);
}

void complete_time(RunOptions& options) {
  if (options.transient && decides_for_itself(options)) {
    throw InputError(
        "a --transient run has no steady state to wait for: give --sweeps, and no --precision, "
        "--until or --warmup auto");
  }
  require_sweeps("--series-every", options.series_every, 0);
  if (options.series_every > 0 && !decides_for_itself(options) &&
      (staged_sweeps(options) + options.warmup + *options.sweeps) / options.series_every >
          most_rows) {
    throw InputError(
        fmt::format("--series-every {} would make over 1e7 rows; raise it", options.series_every));
  }
  std::vector<std::uint64_t>& ages = options.ages;
  std::ranges::sort(ages);
  ages.erase(std::unique(ages.begin(), ages.end()), ages.end());
  if (!ages.empty()) require_sweeps("--ages", ages.back(), 0);
  if (ages.size() > most_ages)
    throw InputError(fmt::format("--ages takes up to {} sweeps, not {}", most_ages, ages.size()));
}

}  // namespace

RunOptions complete(RunOptions options) {
  for (const Parameter& parameter : model_parameters()) {
    const Parameter::Value given = parameter.members.given(options);
    if (parameter.recorded == Parameter::Recorded::required) require_given(given, parameter.flag());
    if (parameter.recorded == Parameter::Recorded::always && !given)
      parameter.members.give(options, parameter.default_value());
  }
  parameters_of(options).validate();
  const bool default_init = options.init.empty();
  if (default_init) options.init = "random";
  check_stages(options);
  if (default_init) options.init = default_start(model_of_stage(options, 0));

  require_sweeps("--sweeps", options.sweeps.value_or(0), 0);
  require_sweeps("--max-warmup", options.stopping.max_warmup.value_or(0), 0);
  require_sweeps("--warmup", options.warmup, 0);
  require_sweeps("--sample-every", options.sample_every, 1);
  if (const std::uint64_t every = origin_spacing(options); every < 1 || every > 1'000'000'000'000)
    throw InputError(fmt::format("--origin-every must be from 1 to 1e12, not {}", every));
  require_sweeps("--trajectory-every", options.trajectory_every, 0);
  if (options.logarithmic_trajectory && options.trajectory_every == 0) {
    throw InputError("--trajectory-spacing log needs --trajectory-every, the length of each block");
  }
  if (!(options.checkpoint_every >= 0)) {
    throw InputError(
        fmt::format("--checkpoint-every must be 0 or more, not {}", options.checkpoint_every));
  }
  if (!(options.max_time.value_or(1) > 0)) {
    throw InputError(fmt::format("--max-time must be above 0, not {}", *options.max_time));
  }

  MeasureOptions& measure = options.measure;
  measure.contact_gap = measure.contact_gap.value_or(*options.max_step);
  for (std::string& name : measure.names) name = lower_case(name);
  if (measure.names.empty()) measure.names = default_measurements(parameters_of(options));
  select_measurements(options);
  complete_stopping(options);
  complete_time(options);
  return options;
}

void fill_box(RunOptions& options, const Notify& note) {
  const double box = *std::exchange(options.box, std::nullopt);
  if (!(box > 0) || options.packing_fraction == 0) {
    throw InputError(box > 0 ? "--box cannot size a system of free disks, whose box has the area "
                               "25 pi N; give only --disks"
                             : fmt::format("--box must be above 0, not {}", box));
  }
  Parameters sized = parameters_of(options);
  // One disk cannot stand for both species, so the steps are checked with the rest of the model.
  sized.steps = StepRule::walk;
  sized.turn = 0;
  sized.disks = 1;
  sized.validate();
  const double disks_at_full_cover =
      4 * box * box * sized.environment().share_inside() / sized.aspect / std::numbers::pi;
  const double growth = sized.diameter_b * sized.diameter_b - 1;
  if (!options.packing_fraction) {
    require_given(options.disks, "--phi or --disks");
    sized.disks = *options.disks;
    options.packing_fraction =
        (static_cast<double>(sized.disks) + growth * static_cast<double>(sized.disks_b())) /
        disks_at_full_cover;
    if (note) note(fmt::format("a box of {:g} makes phi {}", box, *options.packing_fraction));
    return;
  }
  const double fitting =
      std::round(*options.packing_fraction * disks_at_full_cover / (1 + growth * sized.fraction_b));
  const auto holds = fmt::format("--box {:g} holds {:.10g} disks at --phi {:g}", box, fitting,
                                 *options.packing_fraction);
  if (!(fitting >= 1 && fitting <= max_disks))
    throw InputError(holds + "; that must be from 1 to 1e9");
  if (options.disks.value_or(fitting) != fitting) {
    throw InputError(
        fmt::format("{}, but --disks is {}; give two of the three", holds, *options.disks));
  }
  options.disks = sized.disks = fitting;
  sized.packing_fraction = *options.packing_fraction;
  if (note) note(fmt::format("{}, which makes its side {:g}", holds, sized.box()));
}

void warn_of_idle_options(const Parameters& model, const Notify& note) {
  if (!note) return;
  const auto is_idle = [&](const Parameter& parameter) {
    return !parameter.needs.empty() && parameter.is_changed(model) &&
           parameter_called(parameter.needs).value(model) == 0;
  };
  if (model.disks_b() == 0 && model.fraction_b > 0) {
    note("warning: no disk is of species B, so all have diameter 1 and --tau; raise --fraction-b");
  }
  for (const Parameter& idle : model_parameters()) {
    if (!is_idle(idle)) continue;
    note(fmt::format("warning: {} does nothing, because {} is 0", idle.flag(),
                     parameter_called(idle.needs).flag()));
  }
}

}  // namespace activedisks
