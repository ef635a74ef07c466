#include "scan/replicas.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <nlohmann/json.hpp>

#include "analysis/catalog.hpp"
#include "run/folder.hpp"
#include "run/output.hpp"
#include "scan/agreement.hpp"

namespace activedisks {
namespace {

bool is_long_enough(const nlohmann::json& summary, const RunOptions& wanted) {
  RunOptions made = wanted;
  made.sweeps.reset();
  if (const auto& given = summary.at("parameters");
      given.contains("sweeps") || !made.stopping.precision)
    made.sweeps = given.at("sweeps").get<std::uint64_t>();
  return summary.at("complete") == true && measuring_cap(made) >= measuring_cap(wanted);
}

Caveat::Kind caveat_kind(const std::string& name) {
  using enum Caveat::Kind;
  for (const Caveat::Kind kind : {correlated, constant, poor_fit, transient}) {
    if (name == to_string(kind)) return kind;
  }
  return few_samples;
}

FinishedPoint digest(const nlohmann::json& summary, const ScanPoint& planned) {
  const std::string text = summary.dump();
  FinishedPoint point;
  point.name = planned.name;
  point.summary_hash = std::hash<std::string>()(text);
  const std::uint64_t warmup = summary.value("warmup_sweeps", planned.options.warmup);
  point.lengths = {warmup, summary.value("sweep", warmup) - warmup};
  if (summary.contains("steady")) point.steady = summary["steady"] == true;
  for (const auto& [key, result] : summary.at("results").items()) {
    std::optional<Estimate>& estimate = point.results[key];
    if (result.is_null() || result.at("value").is_null()) continue;
    const auto& error = result.at("error");
    estimate = {result["value"].get<double>(), error.is_null() ? NAN : error.get<double>()};
  }
  const auto caveats = summary.value("caveats", nlohmann::json::object());
  for (const auto& [key, caveat] : caveats.items())
    point.caveats[key] = {caveat_kind(caveat.at("kind")), caveat.value("reason", "")};
  point.missing = summary.value("missing", point.missing);
  point.warned = !summary.at("warnings").empty() || !known_faults(text).empty();
  return point;
}

/// Whether it was settled before they ran which replicas would lack the result. Otherwise their
/// trajectories decided that, and the same trajectories would have decided the value.
bool is_lacking_by_design(const Replicas& replicas, const std::string& key) {
  std::uint64_t shortest_with = UINT64_MAX;
  std::optional<std::uint64_t> longest_without;
  for (const FinishedPoint& point : replicas.finished) {
    // A verdict of no leaves no key. Any other key is left out only by a release that predates it.
    const bool was_measured = point.results.contains(key) || has_trait(key, Quantity::verdict);
    if (point.has(key)) {
      shortest_with = std::min(shortest_with, point.lengths.measured);
    } else if (was_measured) {
      longest_without = std::max(longest_without.value_or(0), point.lengths.measured);
    }
  }
  const bool lengths_were_given = !replicas.first->options.stopping.precision;
  return !longest_without || (lengths_were_given && *longest_without < shortest_with);
}

/// Why their mean has no error. A poor fit comes first, since no number of replicas mends that.
Caveat caveat_among(const Replicas& replicas, const std::string& key) {
  std::optional<Caveat> found;
  for (const FinishedPoint& point : replicas.finished) {
    const auto own = point.caveats.find(key);
    if (own != point.caveats.end() && (!found || own->second.kind == Caveat::Kind::poor_fit))
      found = own->second;
  }
  return found.value_or(Caveat{Caveat::Kind::few_samples, "there are too few samples"});
}

}  // namespace

std::optional<FinishedPoint> read_finished(const ScanPoint& point,
                                           const std::filesystem::path& out) {
  try {
    const auto summary =
        nlohmann::json::parse(std::ifstream(out / point.name / file_names::summary));
    if (is_long_enough(summary, point.options)) return digest(summary, point);
  } catch (const nlohmann::json::exception&) {
    // A summary that is missing or damaged is made again from the point's checkpoint.
  }
  return std::nullopt;
}

Lengths Replicas::lengths() const {
  Lengths sum{};
  for (const FinishedPoint& point : finished) {
    sum.warmup += point.lengths.warmup;
    sum.measured += point.lengths.measured;
  }
  return {sum.warmup / finished.size(), sum.measured / finished.size()};
}

double Replicas::steady() const {
  double count = 0;
  for (const FinishedPoint& point : finished) count += point.steady ? *point.steady : NAN;
  return count;
}

std::set<std::string> Replicas::keys() const {
  std::set<std::string> all;
  for (const FinishedPoint& point : finished) {
    for (const auto& [key, result] : point.results) all.insert(key);
  }
  return all;
}

std::vector<Estimate> Replicas::estimates(const std::string& key) const {
  std::vector<Estimate> all;
  for (const FinishedPoint& point : finished) {
    if (point.has(key)) all.push_back(point.results.at(key).value());
  }
  return all;
}

bool Replicas::fits_poorly(const std::string& key) const {
  return caveat_among(*this, key).kind == Caveat::Kind::poor_fit;
}

Estimate Replicas::mean(const std::string& key) const {
  const std::vector<Estimate> some = estimates(key);
  if (!are_most(some.size(), finished.size())) return {NAN, NAN};
  const Estimate all = combined(some);
  return {all.value, fits_poorly(key) ? NAN : all.error};
}

bool Replicas::may_be_biased(const std::string& key) const {
  return !std::isnan(mean(key).value) && !is_lacking_by_design(*this, key);
}

std::string Replicas::why_missing(const std::string& key) const {
  const auto lacking =
      std::ranges::find_if(finished, [&](const FinishedPoint& point) { return !point.has(key); });
  return lacking->missing.contains(key) ? lacking->missing.at(key) : "it was not found";
}

Report Replicas::report() const {
  Report report;
  for (const std::string& key : keys()) {
    const Estimate estimate = mean(key);
    if (!std::isnan(estimate.value)) {
      report.results[key] = estimate;
      if (std::isnan(estimate.error)) report.caveats[key] = caveat_among(*this, key);
      continue;
    }
    const std::size_t count = estimates(key).size();
    report.results[key] = std::nullopt;
    report.missing[key] = count == 0 ? why_missing(key)
                                     : fmt::format("only {} of {} replicas have it; in another, {}",
                                                   count, finished.size(), why_missing(key));
  }
  return report;
}

}  // namespace activedisks
