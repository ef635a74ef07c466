#include "model/parameter_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numbers>
#include <stdexcept>
#include <type_traits>
#include <utility>

#include "activedisks/errors.hpp"
#include "model/solids.hpp"
#include "model/steps/rules.hpp"

namespace activedisks {
namespace {

template <class Number>
Parameter::Value value_of(Number number) {
  return static_cast<double>(number);
}
template <class Number>
Parameter::Value value_of(const std::optional<Number>& number) {
  return number ? value_of(*number) : std::nullopt;
}

template <auto in_model, auto in_options>
Parameter::Members members() {
  using Number = typename std::remove_cvref_t<decltype(RunOptions().*in_options)>::value_type;
  static constexpr auto fit = [](double value) {
    if constexpr (std::is_enum_v<Number>) {
      // Anything that is no choice stays one, and is refused with the ranges.
      return static_cast<Number>(value >= 0 && value < 255 ? static_cast<int>(value) : 255);
    } else {
      // The largest counts round up to 2^64, which none can hold.
      return static_cast<Number>(std::is_integral_v<Number> ? std::min(value, 1e19) : value);
    }
  };
  return {[](const Parameters& model) { return value_of(model.*in_model); },
          [](Parameters& model, double value) { model.*in_model = fit(value); },
          [](const RunOptions& options) { return value_of(options.*in_options); },
          [](RunOptions& options, double value) { options.*in_options = fit(value); },
          std::is_integral_v<Number>};
}

Parameter::Range range_of(const std::vector<std::string>& choices) {
  return {.least = 0,
          .most = static_cast<double>(choices.size() - 1),
          .text = fmt::format("one of {}", fmt::join(choices, ", "))};
}

#define MEMBERS(name) members<&Parameters::name, &RunOptions::name>()

std::vector<Parameter> make_model_parameters() {
  using Recorded = Parameter::Recorded;
  using FromStart = Parameter::FromStart;
  using InSeed = Parameter::InSeed;
  // clang-format off
  return {
    {.key = "disks", .members = MEMBERS(disks), .placeholder = "N", .help = "Number of disks",
     .symbol = "N", .label = "Number of disks N", .range = {1, max_disks},
     .recorded = Recorded::required, .from_start = FromStart::set_by_the_disks,
     .in_seed = InSeed::always},
    {.key = "phi", .members = MEMBERS(packing_fraction), .placeholder = "F",
     .help = "Packing fraction; 0 for free disks", .symbol = "φ", .label = "Packing fraction φ",
     .range = {.least = 1e-6, .most = std::numbers::pi / (2 * std::numbers::sqrt3), .or_zero = true,
               .text = "0, or from 1e-06 to 0.68 (to 0.83 for two sizes or with --init compress, "
                       "or to 0.85 with --init lattice)"},
     .recorded = Recorded::required, .from_start = FromStart::set_by_the_disks,
     .in_seed = InSeed::always},
    {.key = "tau", .members = MEMBERS(persistence_time), .placeholder = "T",
     .help = "Persistence time in sweeps; 0 for equilibrium", .symbol = "τ",
     .label = "Persistence time τ (sweeps)", .range = {.least = 1e-6, .most = 1e10, .or_zero = true},
     .recorded = Recorded::required, .in_seed = InSeed::always},
    {.key = "eta", .members = MEMBERS(translational_noise), .placeholder = "E",
     .help = "Translational noise", .symbol = "η", .label = "Translational noise η",
     .range = {.least = 0, .most = 10, .per = "delta0"}, .recorded = Recorded::always,
     .in_seed = InSeed::always},
    {.key = "delta0", .members = MEMBERS(max_step), .placeholder = "D",
     .help = "Bound on a step's components", .symbol = "δ₀", .label = "Largest step δ₀ (σ)",
     .range = {1e-4, 1}, .recorded = Recorded::always, .in_seed = InSeed::always},
    {.key = "aspect", .members = MEMBERS(aspect), .placeholder = "A",
     .help = "Lx / Ly, like 4 or 1/4", .symbol = "Lx/Ly", .label = "Aspect Lx / Ly",
     .range = {1 / max_aspect, max_aspect}, .from_start = FromStart::set_by_the_disks,
     .in_seed = InSeed::with_mixtures},
    {.key = "fraction_b", .members = MEMBERS(fraction_b), .placeholder = "X",
     .help = "Share of the disks that are species B, with the last ids", .symbol = "share of B",
     .label = "Share of species B", .range = {0, 1}, .from_start = FromStart::set_by_the_disks,
     .in_seed = InSeed::with_mixtures},
    {.key = "diameter_b", .members = MEMBERS(diameter_b), .placeholder = "D",
     .help = "B's diameter; A's is 1", .symbol = "σ of B", .label = "Diameter of B (σ)",
     .range = {1, max_diameter}, .from_start = FromStart::set_by_the_disks,
     .in_seed = InSeed::with_mixtures, .needs = "fraction_b"},
    {.key = "tau_b", .members = MEMBERS(persistence_time_b), .placeholder = "T",
     .help = "B's persistence time; 0 is passive", .symbol = "τ of B",
     .label = "Persistence time of B (sweeps)",
     .range = {.least = 1e-6, .most = 1e10, .or_zero = true}, .in_seed = InSeed::with_mixtures,
     .follows = "tau", .needs = "fraction_b"},
    {.key = "noise_share", .members = MEMBERS(noise_share), .placeholder = "S",
     .help = "Chance that a trial is memoryless, when eta > 0", .symbol = "noise share",
     .label = "Share of memoryless trials", .range = {0, 1}, .in_seed = InSeed::with_mixtures,
     .needs = "eta"},
    {.key = "steps", .members = MEMBERS(steps), .placeholder = "RULE",
     .help = "walk is the paper's rule; brownian and tumble have steps of length delta0",
     .symbol = "steps", .label = "Step rule", .range = range_of(AllStepRules::names()),
     .choices = AllStepRules::names()},
    {.key = "turn", .members = MEMBERS(turn), .placeholder = "A",
     .help = "Radians that each kick adds to a brownian or tumble step", .symbol = "turn",
     .label = "Turn of each kick (radians)", .range = {-7, 7}},
    {.key = "force_x", .members = MEMBERS(force_x), .placeholder = "F",
     .help = "Uniform force along x, in kT / diameter", .symbol = "Fx",
     .label = "Force along x (kT / σ)", .range = {-1e4, 1e4}},
    {.key = "force_y", .members = MEMBERS(force_y), .placeholder = "F",
     .help = "Uniform force along y; with --walls y, gravity", .symbol = "Fy",
     .label = "Force along y (kT / σ)", .range = {-1e4, 1e4}},
    {.key = "trap", .members = MEMBERS(trap), .placeholder = "K",
     .help = "The energy K r^2 / 2 about the middle of the box", .symbol = "K",
     .label = "Stiffness of the trap K (kT / σ²)", .range = {0, 1e4}},
    {.key = "response", .members = MEMBERS(response), .placeholder = "F",
     .help = "A force along x of +F on even ids and -F on odd ones, for the mobility",
     .symbol = "±F", .label = "Probing force (kT / σ)", .range = {-1e4, 1e4}},
    {.key = "walls", .members = MEMBERS(walls), .placeholder = "WHICH",
     .help = "Hard walls that close x, y or xy, or a circle in a square box", .symbol = "walls",
     .label = "Walls", .range = range_of(wall_names()),
     .from_start = FromStart::passed_on_and_fixed, .choices = wall_names()},
  };
  // clang-format on
}

#undef MEMBERS

void require_in_range(const Parameter& parameter, const Parameters& model) {
  Parameter scaled{.range = parameter.range};
  Parameter::Range& range = scaled.range;
  if (!range.per.empty()) range.most /= parameter_called(std::exchange(range.per, "")).value(model);
  const double value = parameter.value(model);
  // It is written so that NaN fails.
  if ((value >= range.least && value <= range.most) || (value == 0 && range.or_zero)) return;
  throw InputError(
      fmt::format("{} must be {}, not {}", parameter.flag(), scaled.range_text(), value));
}

void check_step_rule(const Parameters& model) {
  if (!has_fixed_length(model.steps)) {
    if (model.turn == 0) return;
    throw InputError("--turn needs steps of a fixed length, such as --steps brownian or tumble");
  }
  for (const Species species : {Species::a, Species::b}) {
    const bool is_b = species == Species::b;
    const bool present = is_b ? model.disks_b() > 0 : model.disks_b() < model.disks;
    if (!present || model.persistence_time_of(species) >= 1) continue;
    throw InputError(
        fmt::format("{} must be 1 or more for {} steps, not {}; at 1 they have no memory",
                    is_b && model.persistence_time_b ? "--tau-b" : "--tau",
                    AllStepRules::names()[static_cast<std::size_t>(model.steps)],
                    model.persistence_time_of(species)));
  }
}

}  // namespace

const std::vector<Parameter>& model_parameters() {
  static const std::vector<Parameter> table = make_model_parameters();
  return table;
}

const Parameter& parameter_called(std::string_view key) {
  const auto found = std::ranges::find(model_parameters(), key, &Parameter::key);
  if (found == model_parameters().end()) throw std::logic_error("there is no such parameter");
  return *found;
}

std::string Parameter::flag() const {
  std::string hyphenated = "--" + key;
  std::ranges::replace(hyphenated, '_', '-');
  return hyphenated;
}

std::string Parameter::range_text() const {
  if (!range.text.empty()) return range.text;
  return fmt::format("{}from {:g} to {:g}{}", range.or_zero ? "0, or " : "", range.least,
                     range.most, range.per.empty() ? "" : " / " + range.per);
}

std::string Parameter::text(double value) const {
  const bool is_word = value >= 0 && value < static_cast<double>(choices.size());
  return is_word ? choices[static_cast<std::size_t>(value)] : fmt::format("{}", value);
}

double Parameter::value(const Parameters& model) const {
  return members.stored(model).value_or(default_value(model));
}

double Parameter::default_value(const Parameters& model) const {
  return follows.empty() ? members.stored({}).value_or(0) : parameter_called(follows).value(model);
}

Parameter::Value Parameter::option_for(const Parameters& model) const {
  const bool unused = recorded == Recorded::if_given && members.stored(model) == members.stored({});
  return unused ? Value() : members.stored(model);
}

Parameters parameters_of(const RunOptions& options) {
  Parameters model{.seed = options.seed, .obstacles = options.obstacles.value_or(Obstacles())};
  for (const Parameter& parameter : model_parameters()) {
    if (const auto given = parameter.members.given(options)) parameter.members.store(model, *given);
  }
  return model;
}

void inherit_rule(const Parameters& earlier, RunOptions& options) {
  for (const Parameter& parameter : model_parameters()) {
    const Parameter::Value passed = parameter.option_for(earlier);
    if (parameter.from_start == Parameter::FromStart::set_by_the_disks || !passed) continue;
    if (!parameter.members.given(options)) parameter.members.give(options, *passed);
  }
  inherit_solids(earlier.environment(), options);
  if (!options.packing_fraction && !earlier.interacting()) options.packing_fraction = 0;
}

void inherit_solids(const Environment& earlier, RunOptions& options) {
  if (!options.walls && earlier.has_walls()) options.walls = earlier.walls;
  if (!options.obstacles && !earlier.obstacles.empty()) options.obstacles = earlier.obstacles;
}

void check_change(const Parameters& from, const Parameters& to) {
  to.validate();
  for (const Parameter& parameter : model_parameters()) {
    if (!parameter.may_change() && parameter.value(from) != parameter.value(to))
      throw InputError(parameter.flag() + " cannot change during a run");
  }
  if (from.interacting() != to.interacting())
    throw InputError("--phi cannot change to or from 0, since free disks pass through each other");
  if (from.obstacles != to.obstacles) throw InputError("--obstacles cannot change during a run");
  if (!to.obstacles.empty() && from.packing_fraction != to.packing_fraction)
    throw InputError("--phi cannot change among obstacles, whose places are fixed in the box");
}

void Parameters::validate() const {
  // A range that depends on another parameter means nothing until that one has passed.
  for (const bool dependent : {false, true}) {
    for (const Parameter& parameter : model_parameters()) {
      if (parameter.range.per.empty() != dependent) require_in_range(parameter, *this);
    }
  }
  check_step_rule(*this);
  check_solids(*this);
}

}  // namespace activedisks
