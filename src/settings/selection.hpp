#pragma once

#include <cstdint>

#include "activedisks/report.hpp"
#include "analysis/catalog.hpp"

namespace activedisks {

/// What `all` stood for in releases 0.1 and 0.2, and still does in the runs that they stored.
inline constexpr const char* all_of_early_releases = "all-0.2";

/// `options` must have its names and its contact gap. Throws InputError for a bad value.
Selection select_measurements(const MeasureOptions& options, const Subject& subject);
/// For a run, whose options must have those and the model. Free disks have no structure.
Selection select_measurements(const RunOptions& options);

/// What a run measures without --measure.
std::vector<std::string> default_measurements(const Parameters& model);

/// Throws InputError if one is empty.
void require_functions(const std::vector<Observable>& observables);

/// The catalog's measurements among them, as --measure would list them.
std::vector<std::string> names_in(const Selection& selection);
/// A warning for each that was asked for by name, but would be wrong among the forces and walls.
std::vector<std::string> asked_in_vain(const Selection& selection);
/// The keys of the results that a run can make as precise as it is asked to.
std::vector<std::string> results_with_errors(const Selection& selection);
/// Those that it waits for without --until.
std::vector<std::string> results_to_await(const Selection& selection);

/// The dynamics follows the disks whose ids this power of two divides. Under a probing force it
/// follows them all, since the odd ones are pushed the other way.
std::uint32_t tracer_stride(std::uint64_t disks, std::uint64_t tracers, const Environment& around);
std::uint32_t tracer_stride(const RunOptions& options);

/// The sweeps between the time origins of the shorter lags.
std::uint64_t origin_spacing(const RunOptions& options);

/// Adds, as empty, the results that were left out and those that every summary has, and says why
/// each is missing.
void list_unmeasured(Report& report, const Selection& selection, const char* reason = nullptr);

}  // namespace activedisks
