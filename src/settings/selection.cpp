#include "settings/selection.hpp"

#include <fmt/format.h>

#include <set>

#include "settings/values.hpp"

namespace activedisks {
namespace {

std::set<std::string> chosen_names(const MeasureOptions& options) {
  static const std::vector<std::string> known{"msd",     "clusters", "shapes",   "sq",      "gr",
                                              "density", "psi6",     "pressure", "profile", "fs",
                                              "vanhove", "all",      "none"};
  std::set<std::string> names;
  for (const std::string& name : options.names)
    names.insert(known[to_choice("--measure", name, known)]);
  return names;
}

void check_ranges(const MeasureOptions& options) {
  if (!(*options.contact_gap >= 0 && *options.contact_gap <= 10)) {
    throw InputError(
        fmt::format("--contact-gap must be from 0 to 10, not {}", *options.contact_gap));
  }
  if (options.tracers == 0) throw InputError("--tracers must be 1 or more, not 0");
  for (const double q : options.wave_numbers) {
    if (!(q > 0 && q <= 1e6)) {
      throw InputError(fmt::format("--q must be above 0 and at most 1e6, not {}", q));
    }
  }
}

}  // namespace

Selection select_measurements(const MeasureOptions& options, const Subject& subject) {
  const std::optional<double> persistence_time = subject.persistence_time;
  check_ranges(options);
  const std::set<std::string> names = chosen_names(options);
  const auto wanted = [&](const char* name) {
    return names.contains(name) || names.contains("all");
  };
  if (names.contains("pressure") && persistence_time.value_or(0) != 0) {
    throw InputError(
        "--measure pressure needs --tau 0, for every species: the contact value gives it only in "
        "equilibrium");
  }

  Selection selection;
  const StructureOptions structure{
      .clusters = wanted("clusters") || wanted("shapes"),
      .shapes = wanted("shapes"),
      .structure_factor = wanted("sq"),
      .pair_correlation = wanted("gr"),
      .local_density = wanted("density"),
      .hexatic = wanted("psi6"),
      .pressure = names.contains("pressure") || (wanted("pressure") && persistence_time == 0.0),
      .contact_gap = *options.contact_gap,
      .profile = names.contains("profile") || (wanted("profile") && !subject.square)};
  if (structure.clusters || structure.structure_factor || structure.pair_correlation ||
      structure.local_density || structure.hexatic || structure.pressure || structure.profile) {
    selection.structure = structure;
  }
  if (wanted("msd") || wanted("fs") || wanted("vanhove")) {
    selection.motion = {.scattering = wanted("fs"),
                        .van_hove = wanted("vanhove"),
                        .wave_numbers = options.wave_numbers,
                        .persistence_time = persistence_time.value_or(0),
                        .disks_b = subject.tracers_b,
                        .remove_drift = options.remove_drift};
  }
  return selection;
}

Selection select_measurements(const MeasureOptions& options, const Parameters& model) {
  check_ranges(options);
  Subject subject{.persistence_time = model.longest_persistence(), .square = model.aspect == 1};
  if (model.disks_b() > 0) {
    const TracerGroups all{model.disks, model.disks_b()};
    subject.tracers_b = all.every(tracer_stride(model.disks, options.tracers)).disks_b;
  }
  Selection selection = select_measurements(options, subject);
  if (!model.interacting()) selection.structure.reset();
  return selection;
}

std::vector<std::string> results_with_errors(const Selection& selection) {
  // An analysis lists its results even before it has any.
  Report report;
  if (selection.structure) StructureAnalysis(*selection.structure).write_to(report);
  if (selection.motion) MotionAnalysis(*selection.motion).write_to(report);
  report.results.erase("second_peak");
  std::vector<std::string> keys{"acceptance"};
  for (const auto& [key, result] : report.results) keys.push_back(key);
  return keys;
}

std::uint32_t tracer_stride(std::uint64_t disks, std::uint64_t tracers) {
  std::uint32_t stride = 1;
  while ((disks + stride - 1) / stride > tracers) stride *= 2;
  return stride;
}

void list_unmeasured(Report& report, const char* reason) {
  const std::pair<const char*, const char*> standard_results[] = {
      {"acceptance", "no trials were counted"},
      {"mean_cluster_size", "needs --measure clusters"},
      {"weighted_cluster_size", "needs --measure clusters"},
      {"largest_cluster_fraction", "needs --measure clusters"},
      {"wrapping_probability", "needs --measure clusters"},
      {"spanning_probability", "needs --measure shapes"},
      {"diffusion", "needs --measure msd"},
      {"pressure", "needs --tau 0 and --measure pressure"}};
  for (const auto& [key, usual_reason] : standard_results) {
    if (report.results.try_emplace(key).second) {
      report.missing.try_emplace(key, reason != nullptr ? reason : usual_reason);
    }
  }
}

}  // namespace activedisks
