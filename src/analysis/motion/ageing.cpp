#include "analysis/motion/ageing.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace activedisks {
namespace {

class SingleOrigin final : public Pairing {
 public:
  std::vector<std::uint64_t> origins_of(std::uint64_t /*time*/) const override { return {0}; }
  bool needs(std::uint64_t origin, std::uint64_t /*time*/) const override { return origin == 0; }
};

bool is_lag_of(std::uint64_t age, std::uint64_t time) {
  return time == age || (time > age && next_lag(time - age - 1) == time - age);
}

/// Appends the rows of one age's table, with the age before each.
void append_aged(Table& all, std::uint64_t age, const Table& own) {
  // Without a steady state there is no D, and so no D t_r.
  const auto width = std::ranges::find(own.columns, "decoupling") - own.columns.begin();
  all.columns = {"age"};
  all.columns.insert(all.columns.end(), own.columns.begin(), own.columns.begin() + width);
  for (const std::vector<double>& values : own.rows) {
    std::vector<double>& row = all.rows.emplace_back(1, static_cast<double>(age));
    row.insert(row.end(), values.begin(), values.begin() + width);
  }
}

}  // namespace

Ageing::Ageing(std::span<const std::uint64_t> ages, const Selection& selection) {
  for (const std::uint64_t age : ages)
    by_age_.try_emplace(age, Selection::of({"msd", "fs"}, selection.options, selection.subject));
}

bool Ageing::needs(std::uint64_t time) const {
  return std::ranges::any_of(by_age_,
                             [time](const auto& entry) { return is_lag_of(entry.first, time); });
}

std::uint64_t Ageing::next_time(std::uint64_t time) const {
  std::uint64_t next = UINT64_MAX;
  for (const auto& [age, dynamics] : by_age_)
    next = std::min(next, time < age ? age : age + next_lag(time - age));
  return next;
}

void Ageing::add(const TimedFrame& frame) {
  if (latest_ >= frame.time) return;
  latest_ = frame.time;
  for (auto& [age, dynamics] : by_age_) {
    if (is_lag_of(age, frame.time))
      dynamics.add({frame.time - age, frame.positions}, SingleOrigin());
  }
}

void Ageing::write_to(Report& report) const {
  for (const auto& [age, dynamics] : by_age_) {
    Report own;
    dynamics.write_results_to(own);
    if (own.tables["msd"].rows.empty()) {
      report.warnings.push_back(
          fmt::format("the run has not passed the age {}, so that has no MSD or F_s", age));
    }
    for (const auto& [name, table] : own.tables) {
      // A species' suffix stays last.
      const std::size_t end = name.size() - (name.ends_with("_a") || name.ends_with("_b") ? 2 : 0);
      append_aged(report.tables[std::string(name).insert(end, "_by_age")], age, table);
    }
  }
}

void Ageing::transfer(Archive& archive) {
  archive(latest_);
  for (auto& [age, dynamics] : by_age_) archive(dynamics);
}

std::vector<Curve> Ageing::curves() {
  const char* caption = "Each curve has one origin, at its age. In a steady state they coincide.";
  return {{.table = "msd_by_age",
           .title = "Mean squared displacement by age",
           .x = lag_axis(),
           .y = {"msd", "MSD", "σ²", true},
           .caption = caption,
           .family = "age",
           .by_species = true},
          {.table = "self_scattering_by_age",
           .title = "Self-intermediate scattering by age",
           .x = lag_axis(),
           .y = {"f_s", "$F_s(q, t)$"},
           .caption = caption,
           .family = "age",
           .by_species = true,
           .pooling = {.keys = {"age", "q", "lag"}}},
          {.table = "relaxation_by_age",
           .title = "Relaxation time by age",
           .x = {"age", "Age", "sweeps", true},
           .y = {"relaxation_time", "$t_r$", "sweeps", true},
           .caption = "The time at which F_s(q, t) from each age falls to 0.2.",
           .family = "q",
           .by_species = true,
           .pooling = {.keys = {"age", "q"}}}};
}

}  // namespace activedisks
