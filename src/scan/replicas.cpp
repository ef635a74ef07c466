#include "scan/replicas.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <nlohmann/json.hpp>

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

FinishedPoint digest(const nlohmann::json& summary, const RunOptions& options) {
  FinishedPoint point;
  const std::uint64_t warmup = summary.value("warmup_sweeps", options.warmup);
  point.lengths = {warmup, summary.value("sweep", warmup) - warmup};
  if (summary.contains("steady")) point.steady = summary["steady"] == true;
  for (const auto& [key, result] : summary.at("results").items()) {
    std::optional<Estimate>& estimate = point.results[key];
    if (result.is_null() || result.at("value").is_null()) continue;
    const auto& error = result.at("error");
    estimate = {result["value"].get<double>(), error.is_null() ? NAN : error.get<double>()};
  }
  const auto caveats = summary.value("caveats", nlohmann::json::object());
  for (const auto& [key, caveat] : caveats.items()) {
    if (caveat.at("kind") == to_string(Caveat::Kind::poor_fit)) point.poor_fits.insert(key);
  }
  point.warned = !summary.at("warnings").empty() || !known_faults(summary.dump()).empty();
  return point;
}

}  // namespace

std::optional<FinishedPoint> read_finished(const ScanPoint& point,
                                           const std::filesystem::path& out) {
  try {
    const auto summary =
        nlohmann::json::parse(std::ifstream(out / point.name / file_names::summary));
    if (is_long_enough(summary, point.options)) return digest(summary, point.options);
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

std::vector<Estimate> Replicas::estimates(const std::string& key) const {
  std::vector<Estimate> all;
  for (const FinishedPoint& point : finished) {
    const auto result = point.results.find(key);
    if (result == point.results.end() || !result->second) return {};
    all.push_back(*result->second);
  }
  return all;
}

bool Replicas::fits_poorly(const std::string& key) const {
  return std::ranges::any_of(
      finished, [&](const FinishedPoint& point) { return point.poor_fits.contains(key); });
}

Estimate Replicas::mean(const std::string& key) const {
  const Estimate all = combined(estimates(key));
  return {all.value, fits_poorly(key) ? NAN : all.error};
}

}  // namespace activedisks
