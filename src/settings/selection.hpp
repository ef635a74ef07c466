#pragma once

#include <cstdint>
#include <optional>

#include "activedisks/motion.hpp"
#include "activedisks/options.hpp"
#include "activedisks/structure.hpp"

namespace activedisks {

/// The analyses that a list of measurements asks for.
struct Selection {
  std::optional<StructureOptions> structure;
  std::optional<MotionOptions> motion;
};

/// What is known of the disks that are to be measured.
struct Subject {
  /// The longest.
  std::optional<double> persistence_time;
  bool square = true;
  /// How many of the tracers are B, if there are two species.
  std::optional<std::uint64_t> tracers_b;
};

/// `options` must have its names and its contact gap. Throws InputError for a bad value.
Selection select_measurements(const MeasureOptions& options, const Subject& subject);
/// For a run. Free disks have no structure.
Selection select_measurements(const MeasureOptions& options, const Parameters& model);

/// The keys of the results that a run can make as precise as it is asked to.
std::vector<std::string> results_with_errors(const Selection& selection);

/// The dynamics follows the disks whose ids this power of two divides.
std::uint32_t tracer_stride(std::uint64_t disks, std::uint64_t tracers);

/// Adds, as empty, the results that every summary has, and says why each is missing.
void list_unmeasured(Report& report, const char* reason = nullptr);

}  // namespace activedisks
