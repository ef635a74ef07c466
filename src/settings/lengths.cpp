#include "settings/lengths.hpp"

#include <algorithm>
#include <cmath>

#include "settings/complete.hpp"

namespace activedisks {
namespace {

/// Above this, and without the noise that lets them separate, clusters touch and part where they
/// lie. Their sizes then change quickly, however large they are.
constexpr double crowded_packing = 0.4;

std::uint64_t usual_warmup_cap(const RunOptions& options) {
  const double cap = 2e5 + 2000 * memory_time(parameters_of(options));
  return static_cast<std::uint64_t>(std::round(std::min(cap, 1e14)));
}

/// Small systems wait for D, whose error falls like the fourth root of the length.
double sweeps_for_precision(const RunOptions& options) {
  const bool waits_for_diffusion = std::ranges::count(options.stopping.until, "diffusion") > 0;
  const double excess =
      0.1 / (static_cast<double>(*options.disks) * std::pow(*options.stopping.precision, 2));
  return memory_time(parameters_of(options)) *
         (waits_for_diffusion ? 5000 * excess * excess : 500 * excess);
}

}  // namespace

double memory_time(const Parameters& model) {
  return std::max(model.longest_persistence(), 0.1 / (model.max_step * model.max_step));
}

bool starts_steady(const Parameters& model) {
  return !model.interacting() && model.environment().is_uniform();
}

double renewal_time(const Parameters& model, double cluster_size) {
  if (starts_steady(model)) return 0;
  const bool crowded = model.packing_fraction > crowded_packing && model.memoryless_share() == 0;
  return memory_time(model) * std::min(500.0, 64 * std::sqrt(crowded ? 1 : cluster_size));
}

bool decides_for_itself(const RunOptions& options) {
  return options.stopping.automatic_warmup == true || options.stopping.precision;
}

std::uint64_t warmup_cap(const RunOptions& options) {
  const std::uint64_t usual = usual_warmup_cap(options);
  const bool capped = options.stopping.precision && options.sweeps;
  return options.stopping.max_warmup.value_or(capped ? std::min(usual, *options.sweeps) : usual);
}

std::uint64_t measuring_cap(const RunOptions& options) {
  return options.sweeps.value_or(10 * usual_warmup_cap(options));
}

Lengths expected_lengths(const RunOptions& options) {
  if (!decides_for_itself(options)) return {options.warmup, *options.sweeps};
  const Parameters model = parameters_of(options);
  const double cluster_size =
      1 + 3 * model.packing_fraction * std::pow(model.longest_persistence(), 0.67);
  const double renewal = renewal_time(model, cluster_size);
  const auto within = [](double sweeps, std::uint64_t cap) {
    return static_cast<std::uint64_t>(std::min(sweeps, static_cast<double>(cap)));
  };
  Lengths lengths{options.warmup, measuring_cap(options)};
  if (options.stopping.automatic_warmup == true)
    lengths.warmup = within(renewal, warmup_cap(options));
  if (options.stopping.precision) {
    lengths.measured =
        within(std::max({2000.0, 2 * renewal, sweeps_for_precision(options)}), lengths.measured);
  }
  return lengths;
}

}  // namespace activedisks
