#include "settings/selection.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "activedisks/errors.hpp"
#include "activedisks/motion.hpp"
#include "activedisks/sums.hpp"
#include "analysis/motion/diffusion.hpp"
#include "model/parameter_table.hpp"
#include "settings/values.hpp"

namespace activedisks {
namespace {

std::set<std::string> asked_names(const MeasureOptions& options) {
  std::vector<std::string> known;
  for (const Described& measurement : catalog()) known.push_back(measurement->name);
  known.insert(known.end(), {"all", all_of_early_releases, "none"});
  std::set<std::string> names;
  for (const std::string& name : options.names)
    names.insert(known[to_choice("--measure", name, known)]);
  return names;
}

bool is_among_all(const Description& measurement, const std::set<std::string>& asked,
                  const Subject& subject) {
  static const std::set<std::string> early{"msd",  "clusters", "shapes",  "sq", "gr",     "density",
                                           "psi6", "pressure", "profile", "fs", "vanhove"};
  if (measurement.suits == Suits::equilibrium && subject.persistence_time != 0.0) return false;
  if (measurement.suits == Suits::long_box && subject.square) return false;
  if (measurement.called_for != nullptr && !measurement.called_for(subject.environment))
    return false;
  return asked.contains("all") ||
         (asked.contains(all_of_early_releases) && early.contains(measurement.name));
}

bool is_of_neighbours(const Described& some) {
  return some->of_frames && some->called_for == nullptr && std::ranges::count(catalog(), some) > 0;
}

/// --until takes a key in any case, so two may not differ by that alone.
void check_observables(const std::vector<Observable>& observables) {
  std::set<std::string> keys{"sweep"};
  for (const Quantity& result : known_results()) keys.insert(result.key);
  for (const Observable& observable : observables) {
    if (keys.insert(to_key(observable.name)).second) continue;
    throw InputError(fmt::format(
        "an observable cannot be called {}, which is another result's name", observable.name));
  }
}

void check_ranges(const MeasureOptions& options) {
  const auto require = [](const char* flag, double value, double least, double most) {
    if (value >= least && value <= most) return;
    throw InputError(fmt::format("{} must be from {:g} to {:g}, not {}", flag, least, most, value));
  };
  require("--contact-gap", options.contact_gap.value(), 0, 10);
  require("--pair-range", options.pair_range, 1, 1000);
  require("--density-window", options.density_window, 1, 1e12);
  require("--overlap-distance", options.overlap_distance, 1e-6, 1e6);
  if (options.tracers == 0) throw InputError("--tracers must be 1 or more, not 0");
  for (const double q : options.wave_numbers) {
    if (!(q > 0 && q <= 1e6)) {
      throw InputError(fmt::format("--q must be above 0 and at most 1e6, not {}", q));
    }
  }
}

}  // namespace

Selection select_measurements(const MeasureOptions& options, const Subject& subject) {
  check_ranges(options);
  check_observables(options.observables);
  const std::set<std::string> asked = asked_names(options);
  std::set<std::string> names;
  for (const Described& measurement : catalog()) {
    const std::string& name = measurement->name;
    if (!asked.contains(name) && !is_among_all(*measurement, asked, subject)) continue;
    if (measurement->suits == Suits::equilibrium && subject.persistence_time.value_or(0) != 0) {
      throw InputError(fmt::format(
          "--measure {} needs --tau 0, for every species: its formula holds only in equilibrium",
          name));
    }
    names.insert({name, measurement->brings});
  }
  return Selection::of(names, options, subject);
}

Selection select_measurements(const RunOptions& options) {
  const MeasureOptions& measure = options.measure;
  check_ranges(measure);
  const Parameters model = parameters_of(options);
  Subject subject{.persistence_time = model.longest_persistence(),
                  .square = model.aspect == 1,
                  .sample_every = options.sample_every,
                  .environment = model.environment(),
                  .max_step = model.max_step,
                  .interacting = model.interacting(),
                  .box = model.sides()};
  if (model.disks_b() > 0) {
    const TracerGroups all{model.disks, model.disks_b()};
    subject.tracers_b = all.every(tracer_stride(options)).disks_b;
  }
  Selection selection = select_measurements(measure, subject);
  std::erase_if(selection.chosen, [&](const Described& some) {
    return !model.interacting() && is_of_neighbours(some);
  });
  return selection;
}

std::vector<std::string> default_measurements(const Parameters& model) {
  std::vector<std::string> names{"msd", "clusters"};
  const Environment around = model.environment();
  if (model.longest_persistence() == 0 && around.is_empty()) names.emplace_back("pressure");
  for (const Described& some : catalog()) {
    if (some->called_for != nullptr && some->called_for(around)) names.push_back(some->name);
  }
  return names;
}

void require_functions(const std::vector<Observable>& observables) {
  for (const Observable& observable : observables) {
    if (!observable.of_frame)
      throw InputError(fmt::format("the observable {} has no function", observable.name));
  }
}

std::vector<std::string> names_in(const Selection& selection) {
  std::vector<std::string> names;
  for (const Described& some : catalog()) {
    if (std::ranges::count(selection.chosen, some) > 0 ||
        std::ranges::count(selection.left_out, some) > 0)
      names.push_back(some->name);
  }
  if (names.empty()) names.emplace_back("none");
  return names;
}

std::vector<std::string> asked_in_vain(const Selection& selection) {
  std::vector<std::string> warnings;
  for (const Described& some : selection.left_out) {
    if (!asked_names(selection.options).contains(some->name)) continue;
    warnings.push_back(fmt::format("--measure {} gives nothing here: {}", some->name,
                                   some->obstacle(selection.subject.environment)));
  }
  return warnings;
}

std::vector<std::string> results_with_errors(const Selection& selection) {
  std::vector<std::string> keys{"acceptance"};
  for (const Described& measurement : selection.chosen) {
    for (const Quantity& result :
         results_of(*measurement, selection.subject.tracers_b.has_value())) {
      if (!result.is(Quantity::verdict)) keys.push_back(result.key);
    }
  }
  return keys;
}

std::vector<std::string> results_to_await(const Selection& selection) {
  std::vector<std::string> keys = results_with_errors(selection);
  const Environment& around = selection.subject.environment;
  const bool has_diffusion = obstacle_to_diffusion(around) == nullptr &&
                             !(selection.subject.tracers_b && around.may_drive());
  std::erase_if(keys, [&](const std::string& key) {
    return !has_trait(key, Quantity::awaited) || (key == "diffusion" && !has_diffusion) ||
           (key == "effective_temperature" &&
            (!around.periodic().y || selection.subject.tracers_b));
  });
  return keys;
}

std::uint64_t origin_spacing(const RunOptions& options) {
  return options.measure.origin_every.value_or(MotionOptions().origin_spacing);
}

std::uint32_t tracer_stride(const RunOptions& options) {
  return tracer_stride(options.disks.value(), options.measure.tracers,
                       parameters_of(options).environment());
}

std::uint32_t tracer_stride(std::uint64_t disks, std::uint64_t tracers, const Environment& around) {
  std::uint32_t stride = 1;
  while (around.response == 0 && (disks + stride - 1) / stride > tracers) stride *= 2;
  return stride;
}

void list_unmeasured(Report& report, const Selection& selection, const char* reason) {
  for (const Described& measurement : selection.left_out) {
    const char* obstacle = measurement->obstacle(selection.subject.environment);
    for (const Quantity& result :
         results_of(*measurement, selection.subject.tracers_b.has_value())) {
      report.results[result.key] = std::nullopt;
      report.missing[result.key] = obstacle;
    }
    for (const Curve& curve : measurement->curves) report.missing[curve.table] = obstacle;
  }
  const auto list = [&](const std::string& key, const std::string& usual_reason) {
    if (report.results.try_emplace(key).second)
      report.missing.try_emplace(key, reason != nullptr ? reason : usual_reason);
  };
  list("acceptance", "no trials were counted");
  for (const Described& measurement : catalog()) {
    const char* condition = measurement->suits == Suits::equilibrium ? "--tau 0 and " : "";
    const char* obstacle = measurement->obstacle(selection.subject.environment);
    for (const Quantity& result : measurement->results) {
      if (result.is(Quantity::always_listed))
        list(result.key, obstacle != nullptr
                             ? fmt::format("not defined here: {}", obstacle)
                             : fmt::format("needs {}--measure {}", condition, measurement->name));
    }
  }
}

}  // namespace activedisks
