#include "validation/kit/findings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "io/atomic_file.hpp"
#include "settings/values.hpp"

namespace activedisks::kit {
namespace {

std::string cell_of(const Json& value) {
  if (value.is_number_float()) return fmt::format("{:.3g}", value.get<double>());
  std::string text = value.is_string() ? value.get<std::string>() : value.dump();
  replace_all(text, "|", "\\|");
  return value.is_null() ? "" : text;
}

/// The rows all have the same keys.
std::string markdown_of(const Json& rows) {
  if (rows.empty()) return "";
  std::string text = "|";
  std::string rule = "|";
  for (const auto& column : rows.front().items()) text += " " + column.key() + " |", rule += "---|";
  text += "\n" + rule + "\n";
  for (const Json& row : rows) {
    for (const Json& value : row) text += "| " + cell_of(value) + " ";
    text += "|\n";
  }
  return text;
}

Json rows_of(const StepFindings& step) {
  Json rows = Json::array();
  for (const auto& [check, verdict, detail, seconds, log] : step.findings) {
    rows.push_back({{"check", check},
                    {"verdict", to_string(verdict)},
                    {"detail", detail},
                    {"seconds", seconds},
                    {"log", log}});
  }
  return rows;
}

std::string conclusion_of(const Findings& findings) {
  const Verdict verdict = findings.verdict();
  if (findings.rehearsal) {
    return fmt::format("{} This was a rehearsal on the CPU, and proves nothing about a GPU.",
                       verdict >= Verdict::timed_out ? "FAILED." : "No check failed.");
  }
  if (verdict == Verdict::passed) {
    return findings.node.contains("gpu") ? "Every step above passed."
                                         : "Every step above passed, but none of them uses a GPU.";
  }
  return verdict == Verdict::not_run ? "INCOMPLETE: nothing failed, but some checks could not run."
                                     : "FAILED.";
}

}  // namespace

const char* to_string(Verdict verdict) {
  constexpr std::array names{"passed", "rehearsed", "not run", "timed out", "failed"};
  return names.at(static_cast<std::size_t>(verdict));
}

Verdict StepFindings::verdict() const {
  return findings.empty() ? Verdict::not_run
                          : std::ranges::max(findings, {}, &Finding::verdict).verdict;
}

double StepFindings::seconds() const {
  double total = 0;
  for (const Finding& finding : findings) total += finding.seconds;
  return total;
}

Verdict Findings::verdict() const {
  return std::ranges::max(steps, {}, &StepFindings::verdict).verdict();
}

std::string Findings::summary() const {
  std::string text = fmt::format("{:<8}{:<11}{:>8}  {}\n", "step", "verdict", "seconds", "checks");
  for (const StepFindings& step : steps) {
    const auto is_amiss = [](const Finding& one) { return one.verdict >= Verdict::not_run; };
    std::string checks = fmt::format(
        "{} of {}", std::ssize(step.findings) - std::ranges::count_if(step.findings, is_amiss),
        step.findings.size());
    const auto worst = std::ranges::max_element(step.findings, {}, &Finding::verdict);
    if (worst != step.findings.end() && is_amiss(*worst))
      checks += fmt::format("; {}: {}", worst->check, worst->detail);
    text += fmt::format("{:<8}{:<11}{:>8.0f}  {}\n", step.name, to_string(step.verdict()),
                        step.seconds(), checks);
  }
  for (const Json& run : tables.value("whole_runs", Json::array())) {
    text += fmt::format("A whole run at tau = {}, measuring {}: {} trials/s on {}\n",
                        cell_of(run.at("tau")), cell_of(run.at("measure")),
                        cell_of(run.at("trials_per_second")), cell_of(run.at("engine")));
  }
  return text + conclusion_of(*this) + "\n";
}

void Findings::write(const std::filesystem::path& folder) const {
  Json json{{"format_version", 1},
            {"rehearsal", rehearsal},
            {"verdict", to_string(verdict())},
            {"conclusion", conclusion_of(*this)},
            {"node", node},
            {"steps", Json::array()},
            {"tables", tables}};
  std::string text = "# activedisks on this node\n\n```\n" + summary() + "```\n\n";
  for (const auto& fact : node.items())
    text += fmt::format("- **{}:** {}\n", fact.key(), cell_of(fact.value()));
  for (const StepFindings& step : steps) {
    json["steps"].push_back({{"name", step.name},
                             {"verdict", to_string(step.verdict())},
                             {"seconds", step.seconds()},
                             {"seconds_allowed", step.seconds_allowed},
                             {"checks", rows_of(step)}});
    text += fmt::format("\n## Step `{}`: {}\n\n{}", step.name, to_string(step.verdict()),
                        markdown_of(rows_of(step)));
  }
  for (const auto& table : tables.items())
    text += fmt::format("\n## Table `{}`\n\n{}", table.key(), markdown_of(table.value()));

  // A detail comes from another program's output, which may not be UTF-8.
  const std::string dumped = json.dump(2, ' ', false, Json::error_handler_t::replace);
  write_atomically(folder / "report.json", [&](std::ostream& out) { out << dumped << '\n'; });
  write_atomically(folder / "report.md", [&](std::ostream& out) { out << text; });
}

}  // namespace activedisks::kit
