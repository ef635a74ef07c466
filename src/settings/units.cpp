#include "settings/units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "activedisks/errors.hpp"
#include "io/text_file.hpp"
#include "settings/values.hpp"

namespace activedisks {
namespace {

constexpr std::string_view digits = "0123456789";
constexpr double minute = 60;
constexpr double hour = 60 * minute;
constexpr double day = 24 * hour;

std::string without_spaces(std::string_view text) {
  std::string squeezed = lower_case(text);
  std::erase(squeezed, ' ');
  return squeezed;
}

/// Removes and returns the characters at the start that are, or are not, among `some`.
std::string_view take_while(std::string_view& text, std::string_view some, bool among = true) {
  const std::string_view taken =
      text.substr(0, among ? text.find_first_not_of(some) : text.find_first_of(some));
  text.remove_prefix(taken.size());
  return taken;
}

std::optional<double> slurm_seconds(std::string_view text) {
  static const std::map<std::string, std::vector<double>> units_by_separators{
      {":", {minute, 1}},
      {"::", {hour, minute, 1}},
      {"-", {day, hour}},
      {"-:", {day, hour, minute}},
      {"-::", {day, hour, minute, 1}}};
  std::vector<double> fields;
  std::string separators;
  for (;; text.remove_prefix(1)) {
    const auto field = parse_number(take_while(text, digits));
    if (!field) return std::nullopt;
    fields.push_back(*field);
    if (text.empty()) break;
    separators += text.front();
  }
  const auto units = units_by_separators.find(separators);
  if (units == units_by_separators.end()) return std::nullopt;
  double seconds = 0;
  for (std::size_t k = 0; k < fields.size(); ++k) seconds += fields[k] * units->second[k];
  return seconds;
}

std::optional<double> seconds_with_units(std::string_view text) {
  static const std::map<std::string_view, double> units{
      {"s", 1},           {"sec", 1},     {"secs", 1},         {"second", 1},
      {"seconds", 1},     {"m", minute},  {"min", minute},     {"mins", minute},
      {"minute", minute}, {"h", hour},    {"minutes", minute}, {"hr", hour},
      {"hrs", hour},      {"hour", hour}, {"hours", hour},     {"d", day},
      {"day", day},       {"days", day}};
  double seconds = 0;
  do {
    const auto amount = parse_number(take_while(text, "0123456789."));
    const auto unit = units.find(take_while(text, "0123456789.", false));
    if (!amount || unit == units.end()) return std::nullopt;
    seconds += *amount * unit->second;
  } while (!text.empty());
  return seconds;
}

/// In lower case, with the Greek letter spelt out.
std::string with_tau_spelt(std::string_view text) {
  std::string spelt = lower_case(text);
  replace_all(spelt, "τ", "tau");
  return spelt;
}

}  // namespace

double to_seconds(std::string_view name, std::string_view text) {
  require_text(name, text);
  // These come first, since "1d12h" and "1-12" are also near to how Fortran writes a number.
  for (const auto seconds : {seconds_with_units(without_spaces(text)), slurm_seconds(trimmed(text)),
                             parse_number(text)}) {
    if (seconds && std::isfinite(*seconds)) return *seconds;
  }
  throw InputError(fmt::format(
      "{} must be a number of seconds, or a time like 90min, 2h, 23:50:00 or 1-12:00:00, not '{}'",
      name, text));
}

bool mentions_tau(std::string_view text) {
  return with_tau_spelt(text).find("tau") != std::string::npos;
}

std::string in_sweeps(std::string_view name, std::string_view text, double persistence_time) {
  std::string sum = with_tau_spelt(text);
  // A plus after an "e" is an exponent's.
  replace_all(sum, "e+", "e");
  double sweeps = 0;
  for (std::string term : to_list(sum, '+')) {
    const bool in_tau = term.ends_with("tau");
    if (in_tau) term.erase(term.substr(0, term.size() - 3).find_last_not_of(" *") + 1);
    const auto amount = term.empty() && in_tau ? 1 : parse_number(term);
    if (!amount) {
      throw InputError(fmt::format(
          "{} must be sweeps, or a time like '20 tau' or '1000 + 20 tau', not '{}'", name, text));
    }
    sweeps += *amount * (in_tau ? persistence_time : 1);
  }
  if (sweeps == 0) {
    throw InputError(
        fmt::format("{} is 0 sweeps here, as '{}'; write it like \"1000 + 20 tau\"", name, text));
  }
  return fmt::format("{:.0f}", std::ceil(sweeps * (1 - 1e-12)));
}

std::string duration_text(double seconds) {
  const auto whole = static_cast<std::uint64_t>(std::clamp(std::round(seconds), 0.0, 1e18));
  if (whole < 60) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  if (whole < 86400) return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
  return fmt::format("{} d {:02} h", whole / 86400, whole / 3600 % 24);
}

}  // namespace activedisks
