#pragma once

// The comparisons that `activedisks validate` makes. Seeds are fixed, and every engine gives the
// same bits on every machine, so a sound build passes everywhere or nowhere.

#include <cmath>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "activedisks/engine.hpp"
#include "validation/observe.hpp"

namespace activedisks::validation {

enum class Verdict { passed, failed, skipped };

struct Check {
  std::string engine;
  std::string name;
  double value = NAN;
  double reference = NAN;
  double tolerance = NAN;
  /// Why it was skipped, or what was thrown.
  std::string remark;
  bool skipped = false;

  Verdict verdict() const {
    if (skipped) return Verdict::skipped;
    return std::abs(value - reference) <= tolerance ? Verdict::passed : Verdict::failed;
  }
};

using Checks = std::vector<Check>;

/// How far a statistic may lie from a reference, given the error of their difference.
double tolerance(double reference, double error);

/// An engine under test.
struct Candidate {
  std::string name;
  std::function<std::unique_ptr<Engine>(const State&)> start;
};

struct Regime {
  std::string name;
  Parameters parameters;
};

/// Fluid, cluster, percolated and noisy.
std::vector<Regime> regimes(std::uint64_t disks);

/// The disks, and counters, that differ from those of the portable CPU engine at the same width.
/// For a GPU it adds the sums that differ from the host's.
Check check_bits(const Candidate& candidate, const Regime& regime, std::uint64_t sweeps);

/// The MSD against the exact formula, and its collapse as MSD/τ² against t/τ.
Checks check_free_disks(const Candidate& candidate, std::uint64_t disks);

Checks compare_with_sequential(const std::string& engine, const std::string& regime,
                               const Observations& found, const Observations& sequential);

}  // namespace activedisks::validation
