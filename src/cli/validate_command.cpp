#include <fmt/format.h>

#include <array>

#include "cli/commands.hpp"
#include "cli/json_file.hpp"
#include "validation/validate.hpp"

namespace activedisks::cli {
namespace {

constexpr std::array verdict_names{"passed", "FAILED", "skipped"};
constexpr std::array verdict_keys{"passed", "failed", "skipped"};

void print_check(const validation::Check& check) {
  const auto shown = [](double x) { return std::isnan(x) ? "-" : fmt::format("{:.5g}", x); };
  fmt::print("{:<14}{:<55}{:>11}{:>11}{:>11}  {}{}\n", check.engine, check.name, shown(check.value),
             shown(check.reference), shown(check.tolerance),
             verdict_names[static_cast<std::size_t>(check.verdict())],
             check.remark.empty() ? "" : ": " + check.remark);
  std::fflush(stdout);
}

}  // namespace

Status validate_command(Words words) {
  Syntax syntax{.command = "validate",
                .description =
                    "Check every engine on this machine: bit for bit against the CPU, against the\n"
                    "exact result for free disks, and against the paper's sequential rule. The\n"
                    "event engine is checked against the CPU.",
                .flags = {{"full", "", "Larger systems and longer runs: ten minutes or more"},
                          {"bits", "", "Only the comparisons bit for bit, which are quick"}}};
  syntax.with_settings({"threads"}).with_settings(gpu_keys());
  JsonFile::add_flags(syntax);
  auto arguments = parse(syntax, words);
  if (!arguments) return Status::done;

  const bool full = arguments->take_switch("full");
  const bool only_bits = arguments->take_switch("bits");
  const JsonFile file(syntax, *arguments);
  nlohmann::ordered_json checks = nlohmann::ordered_json::array();
  std::array<int, 3> counts{};
  validation::validate({full, only_bits}, to_options(arguments->values).engine,
                       [&](const validation::Check& check) {
                         if (checks.empty()) {
                           fmt::print("{:<14}{:<55}{:>11}{:>11}{:>11}  verdict\n", "engine",
                                      "check", "value", "reference", "tolerance");
                         }
                         print_check(check);
                         const auto verdict = static_cast<std::size_t>(check.verdict());
                         ++counts[verdict];
                         checks.push_back({{"engine", check.engine},
                                           {"check", check.name},
                                           {"value", check.value},
                                           {"reference", check.reference},
                                           {"tolerance", check.tolerance},
                                           {"verdict", verdict_keys[verdict]},
                                           {"remark", check.remark}});
                       });

  const auto [passed, failed, skipped] = counts;
  fmt::print("\n{} passed, {} failed, {} skipped\n", passed, failed, skipped);
  file.write({{"full", full},
              {"only_bits", only_bits},
              {"passed", passed},
              {"failed", failed},
              {"skipped", skipped},
              {"checks", checks}});
  return failed == 0 ? Status::done : Status::failed;
}

}  // namespace activedisks::cli
