#pragma once

// How long a run lasts, as far as that follows from the model and the options. All are in sweeps.

#include <cstdint>

#include "activedisks/options.hpp"

namespace activedisks {

inline constexpr double default_precision = 0.01;

/// τ, or if that is short, the time in which steps without memory open or close a contact.
double memory_time(const Parameters& model);

/// Free disks do, unless some places are better than others.
bool starts_steady(const Parameters& model);

/// The shortest measurement that can know its error, where the weighted cluster size is this.
///
/// The samples cannot be asked: a run that has yet to see a large cluster come and go looks the
/// quietest of all.
double renewal_time(const Parameters& model, double cluster_size);

/// The least that a run warms up and measures when it decides for itself, in renewal times.
inline constexpr double least_warmup = 0.75;
inline constexpr double least_measurement = 1.5;

// The options of these must be complete.

bool decides_for_itself(const RunOptions& options);
/// When a run stops waiting for a steady state.
std::uint64_t warmup_cap(const RunOptions& options);
/// The most sweeps that it measures.
std::uint64_t measuring_cap(const RunOptions& options);

struct Lengths {
  std::uint64_t warmup;
  std::uint64_t measured;
};
/// Exact where the options fix them, and otherwise a guess that holds to a factor of a few.
Lengths expected_lengths(const RunOptions& options);

}  // namespace activedisks
