// The measurements on one pair of frames, which are those of a run with only one lag.

#include "activedisks/motion.hpp"

namespace activedisks {
namespace {

Table table_between(std::span<const Vec2> from, std::span<const Vec2> to, const char* name,
                    MotionOptions options) {
  MotionAnalysis analysis(std::move(options));
  analysis.add(0, from);
  analysis.add(1, to);
  Report report;
  analysis.write_results_to(report);
  return report.tables.at(name);
}

/// Its only row ends with the value and the error.
Estimate estimate_in(const Table& table) {
  return {table.rows.at(0).end()[-2], table.rows[0].back()};
}

}  // namespace

Estimate mean_squared_displacement(std::span<const Vec2> from, std::span<const Vec2> to) {
  return estimate_in(table_between(from, to, "msd", {}));
}

Estimate self_scattering(std::span<const Vec2> from, std::span<const Vec2> to, double wave_number) {
  return estimate_in(table_between(from, to, "self_scattering",
                                   {.scattering = true, .wave_numbers = {wave_number}}));
}

Estimate non_gaussian_parameter(std::span<const Vec2> from, std::span<const Vec2> to) {
  return estimate_in(table_between(from, to, "non_gaussian", {.van_hove = true}));
}

Table van_hove(std::span<const Vec2> from, std::span<const Vec2> to) {
  Table table = table_between(from, to, "van_hove", {.van_hove = true});
  table.columns.erase(table.columns.begin());
  for (std::vector<double>& row : table.rows) row.erase(row.begin());
  return table;
}

}  // namespace activedisks
