// The rows of the table of options, each with the means to read and to write its value.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "activedisks/engine.hpp"
#include "analysis/catalog.hpp"
#include "model/parameter_table.hpp"
#include "settings/obstacles.hpp"
#include "settings/stages.hpp"
#include "settings/table.hpp"
#include "settings/units.hpp"
#include "settings/values.hpp"

namespace activedisks {
namespace {

using Type = Setting::Type;
using Name = const std::string&;
using Text = const std::string&;

template <class Enum>
Enum to_enum(Name name, Text text, int count) {
  std::vector<std::string> choices;
  choices.reserve(count);
  for (int i = 0; i < count; ++i) choices.push_back(to_string(static_cast<Enum>(i)));
  return static_cast<Enum>(to_choice(name, text, choices));
}

void read_value(std::uint64_t& value, Name name, Text text) { value = to_count(name, text); }
void read_value(int& value, Name name, Text text) { value = to_small_count(name, text); }
void read_value(double& value, Name name, Text text) { value = to_number(name, text); }
void read_value(bool& value, Name name, Text text) { value = to_flag(name, text); }
void read_value(std::string& value, Name name, Text text) {
  require_text(name, text), value = text;
}
void read_value(std::filesystem::path& value, Name name, Text text) {
  require_text(name, text), value = text;
}
void read_value(EngineKind& value, Name name, Text text) {
  value = to_enum<EngineKind>(name, text, 5);
}
void read_value(InstructionSet& value, Name name, Text text) {
  value = to_enum<InstructionSet>(name, text, 4);
}
template <class T>
void read_value(std::optional<T>& value, Name name, Text text) {
  read_value(value.emplace(), name, text);
}
template <class T>
void read_value(std::vector<T>& values, Name name, Text text) {
  values.clear();
  for (const std::string& item : to_list(text)) read_value(values.emplace_back(), name, item);
}

using Written = std::optional<std::string>;

template <class T>
Written write_value(const T& value) {
  return fmt::format("{}", value);
}
Written write_value(const std::string& text) { return text.empty() ? Written() : text; }
Written write_value(EngineKind value) { return to_string(value); }
template <class T>
Written write_value(const std::optional<T>& value) {
  return value ? write_value(*value) : std::nullopt;
}
template <class T>
Written write_value(const std::vector<T>& values) {
  return values.empty() ? Written() : fmt::format("{}", fmt::join(values, ","));
}

/// An option that says how to run, on this machine and this time. `field` finds it in RunOptions.
template <class Field>
Setting passing(Setting setting, Field field) {
  setting.read = [field](RunOptions& o, Name name, Text text) { read_value(field(o), name, text); };
  setting.write = [](const RunOptions&) { return Written(); };
  return setting;
}

/// An option that is part of the run's record.
template <class Field>
Setting lasting(Setting setting, Field field) {
  setting = passing(std::move(setting), field);
  setting.write = [field](const RunOptions& o) { return write_value(field(o)); };
  return setting;
}

/// An option in seconds, which may be written with other units.
Setting timed(Setting setting) {
  setting.read = [read = setting.read](RunOptions& o, Name name, Text text) {
    read(o, name, fmt::format("{}", to_seconds(name, text)));
  };
  return setting;
}

Setting trajectory_spacing() {
  static const std::vector<std::string> spacings{"linear", "log"};
  return {
      .key = "trajectory_spacing",
      .type = Type::text,
      .group = "Output",
      .placeholder = "linear|log",
      .help = "log adds frames 1, 2, 3, 5, 7, 10, 20, ... sweeps after each of those",
      .read = [](RunOptions& o, Name name,
                 Text text) { o.logarithmic_trajectory = to_choice(name, text, spacings) == 1; },
      .write = [](const RunOptions& o) { return spacings[o.logarithmic_trajectory ? 1 : 0]; }};
}

Setting stages_setting() {
  return {.key = "stage",
          .type = Type::stages,
          .group = "Time",
          .placeholder = "LIST",
          .help =
              "Sweeps before the warm-up with other parameters, as sweeps=1e4,tau=0. Give it "
              "again for each stage, or give none",
          .read = [](RunOptions& o, Name /*name*/,
                     Text text) { o.stages = to_stages(text, o.persistence_time); },
          .write = [](const RunOptions& o) { return write_value(stages_text(o.stages)); }};
}

/// The warm-up may be left to the run.
Setting or_automatic(Setting setting) {
  setting.read = [read = setting.read](RunOptions& o, Name name, Text text) {
    o.stopping.automatic_warmup = lower_case(trimmed(text)) == automatic;
    if (!*o.stopping.automatic_warmup) read(o, name, text);
  };
  setting.write = [write = setting.write](const RunOptions& o) {
    return o.stopping.automatic_warmup == true ? Written(automatic) : write(o);
  };
  return setting;
}

/// An option that is recorded only if it is not at its default.
Setting if_changed(Setting setting) {
  setting.write = [write = setting.write](const RunOptions& o) {
    return write(o) != write({}) ? write(o) : std::nullopt;
  };
  return setting;
}

std::string measure_help() {
  std::string help = "Any of ";
  for (const Described& some : catalog())
    help += fmt::format("{} ({}), ", some->name, some->summary);
  return help + "or all, or none. A run's default is msd,clusters and any that its model calls for";
}

/// A share, which may be written like 2%.
Setting or_percent(Setting setting) {
  setting.read = [read = setting.read](RunOptions& o, Name name, Text text) {
    const std::string typed = trimmed(text);
    if (!typed.ends_with('%')) return read(o, name, text);
    read(o, name, fmt::format("{:.12g}", to_number(name, typed.substr(0, typed.size() - 1)) / 100));
  };
  return setting;
}

/// A number, which may be written like 1/4 or 4:1.
Setting or_ratio(Setting setting) {
  setting.read = [read = setting.read](RunOptions& o, Name name, Text text) {
    const std::vector<std::string> terms = to_list(text, text.find(':') == text.npos ? '/' : ':');
    if (terms.size() != 2) return read(o, name, text);
    read(o, name, fmt::format("{}", to_number(name, terms[0]) / to_number(name, terms[1])));
  };
  return setting;
}

/// The parameter must outlive it.
Setting setting_of(const Parameter& parameter) {
  const std::string by_default =
      parameter.follows.empty() ? parameter.text(parameter.default_value()) : parameter.follows;
  const bool required = parameter.recorded == Parameter::Recorded::required;
  const bool is_word = !parameter.choices.empty();
  const Setting setting{.key = parameter.key,
                        .type = is_word                   ? Type::text
                                : parameter.members.whole ? Type::count
                                                          : Type::number,
                        .group = "Model",
                        .placeholder = parameter.placeholder,
                        .help = parameter.help + (required ? "" : " (default " + by_default + ")"),
                        .range = is_word ? "" : parameter.range_text(),
                        .read =
                            [&parameter](RunOptions& o, Name name, Text text) {
                              parameter.members.give(o, to_value(parameter, name, text));
                            },
                        .write =
                            [&parameter](const RunOptions& o) {
                              const Parameter::Value given = parameter.members.given(o);
                              return given ? Written(parameter.text(*given)) : std::nullopt;
                            }};
  return parameter.key == "aspect" ? or_ratio(setting) : setting;
}

Setting obstacles_setting() {
  return {.key = "obstacles",
          .type = Type::rows,
          .group = "Model",
          .placeholder = "FILE",
          .help = "A table x1,y1,x2,y2,radius: all within the radius of each segment is solid",
          .read = [](RunOptions& o, Name /*name*/, Text text) { read_obstacle_setting(o, text); },
          .write =
              [](const RunOptions& o) {
                return o.obstacles ? Written(obstacles_text(*o.obstacles)) : std::nullopt;
              }};
}

#define FIELD(member) \
  [](auto& o) -> auto& { return o.member; }  // NOLINT(bugprone-macro-parentheses)

std::vector<Setting> make_run_settings() {
  // clang-format off
  std::vector<Setting> settings{
    lasting({"seed", Type::count, "Model", "K", "Random seed (default 1)", "0 to 2^64 - 1"},
            FIELD(seed)),
    lasting({"init", Type::text, "Model", "START",
             "random (default), compress (default for two sizes above phi = 0.77), lattice, slab, "
             "or a configuration, checkpoint or run folder"},
            FIELD(init)),
    lasting({"box", Type::number, "Model", "L", "The side Lx, in place of --disks or --phi",
             "above 0"}, FIELD(box)),
    lasting({"diameter", Type::number, "Model", "D", "The diameter of a file's disks, in its own unit",
             "above 0"}, FIELD(hints.diameter)),
    lasting({"columns", Type::names, "Model", "LIST",
             "What a file's columns mean, as frame=Slice,id=TRACK_ID or x=2,y=3"}, FIELD(hints.columns)),

    or_automatic(lasting({"warmup", Type::count, "Length", "SWEEPS",
                          "Sweeps before measuring, or auto: until the state is steady (the "
                          "default, but 0 with a fixed --sweeps)", "auto, or 0 to 1e15"},
                         FIELD(warmup))),
    lasting({"sweeps", Type::count, "Length", "S",
             "Measured sweeps, after the warm-up; with --precision, a cap. Any length may be "
             "written like 100tau", "0 to 1e15"}, FIELD(sweeps)),
    or_percent(lasting({"precision", Type::number, "Length", "P",
                        "Measure until the relative error is this (default 0.01 without --sweeps)",
                        "above 0 and below 1"}, FIELD(stopping.precision))),
    lasting({"until", Type::names, "Length", "LIST",
             "The results that must reach it (default acceptance,mean_cluster_size,diffusion)"},
            FIELD(stopping.until)),
    lasting({"max_warmup", Type::count, "Length", "SWEEPS",
             "Stop waiting for a steady state here (default 2e5 + 2000 tau, or the cap if less)",
             "0 to 1e15"}, FIELD(stopping.max_warmup)),
    timed(lasting({"checkpoint_every", Type::number, "Length", "TIME",
                   "Between checkpoints (default 10min)", "0 or more"}, FIELD(checkpoint_every))),
    timed(passing({"max_time", Type::number, "Length", "TIME",
                   "Write a checkpoint and stop within this time: seconds, 90min, 2h, 23:50:00 or "
                   "1-12:00:00", "above 0"}, FIELD(max_time))),

    stages_setting(),
    if_changed(lasting({"transient", Type::flag, "Time", "",
                        "The state is meant to change, so do not warn that it is not steady"},
                       FIELD(transient))),
    if_changed(lasting({"series_every", Type::count, "Time", "SWEEPS",
                        "Between rows of series.csv (default 0: log-spaced)", "0 to 1e15"},
                       FIELD(series_every))),
    lasting({"ages", Type::numbers, "Time", "LIST",
             "Also measure the MSD and F_s from each of these sweeps after the stages",
             "up to 64, each from 0 to 1e15"}, FIELD(ages)),

    lasting({"measure", Type::names, "Measurement", "LIST", measure_help()}, FIELD(measure.names)),
    lasting({"sample_every", Type::count, "Measurement", "SWEEPS",
             "Between measurements of structure (default 100)", "1 to 1e15"}, FIELD(sample_every)),
    lasting({"origin_every", Type::count, "Measurement", "SWEEPS",
             "Between the time origins of the shorter lags (default 50)", "1 to 1e12"},
            FIELD(measure.origin_every)),
    lasting({"contact_gap", Type::number, "Measurement", "G",
             "Disks with a gap under G are in one cluster (default delta0)", "0 to 10"},
            FIELD(measure.contact_gap)),
    lasting({"q", Type::numbers, "Measurement", "LIST", "Wave numbers for fs, cage and --ages (default 1.2)",
             "above 0"}, FIELD(measure.wave_numbers)),
    lasting({"tracers", Type::count, "Measurement", "N",
             "Most disks that the dynamics follows (default 65536); under --response it follows all", "1 or more"},
            FIELD(measure.tracers)),
    if_changed(lasting({"remove_drift", Type::flag, "Measurement", "",
                        "Measure displacements from the centre of mass"},
                       FIELD(measure.remove_drift))),
    if_changed(lasting({"pair_range", Type::number, "Measurement", "R",
                        "How far gr reaches (default 10)", "1 to 1000"}, FIELD(measure.pair_range))),
    if_changed(lasting({"density_window", Type::number, "Measurement", "W",
                        "The side of the squares for density (default 5)", "1 or more"},
                       FIELD(measure.density_window))),
    if_changed(lasting({"overlap_distance", Type::number, "Measurement", "A",
                        "A disk that moves less counts in overlap (default 0.3)", "1e-6 to 1e6"},
                       FIELD(measure.overlap_distance))),

    passing({"out", Type::text, "Output", "DIR", "Folder for the results"}, FIELD(out)),
    passing({"overwrite", Type::flag, "Output", "", "Replace the results in that folder"},
            FIELD(overwrite)),
    lasting({"trajectory_every", Type::count, "Output", "SWEEPS",
             "Between frames of trajectory.gsd (default 0: none)", "0 to 1e15"},
            FIELD(trajectory_every)),
    trajectory_spacing(),
    if_changed(lasting({"picture", Type::flag, "Output", "",
                        "Draw the last state as snapshot.png; --picture=false leaves it out"},
                       FIELD(picture))),

    lasting({"engine", Type::text, "Engine", "NAME", "auto (default), cuda, cpu, sequential or event"},
            FIELD(engine.kind)),
    passing({"threads", Type::count, "Engine", "T", "CPU threads (default: all that help)",
             "1 to 4096"}, FIELD(engine.threads)),
    lasting({"cell", Type::number, "Engine", "W", "Width of the checkerboard's cells",
             "a diameter + 20 largest steps to 1000"}, FIELD(engine.cell_width)),
    passing({"simd", Type::text, "Engine", "NAME", "avx512, avx2, neon or portable (default: best)"},
            FIELD(engine.instructions)),
    passing({"device", Type::count, "Engine", "I", "Which GPU (default: the first usable)",
             "0 or more"}, FIELD(engine.device)),
    passing({"graphs", Type::flag, "Engine", "",
             "Replay GPU sweeps from a CUDA graph; --graphs=false launches each kernel"},
            FIELD(engine.graphs)),
    passing({"graph_sweeps", Type::count, "Engine", "S", "Most sweeps in one graph (default 16)",
             "1 to 64"}, FIELD(engine.tuning.graph_sweeps)),
    passing({"tile", Type::count, "Engine", "KIB",
             "A GPU's shared memory for each cell (default: to suit the fullest)", "2 to 48"},
            FIELD(engine.tuning.tile)),
    passing({"crowded_first", Type::flag, "Engine", "",
             "A GPU starts its fuller cells first; --crowded-first=false takes them in any order"},
            FIELD(engine.tuning.crowded_first)),
  };
  // clang-format on
  // The order is that of a scan's rows. The paper's parameters lead, and the others end the group.
  for (const Parameter& parameter : model_parameters()) {
    const char* next = parameter.recorded == Parameter::Recorded::if_given ? "warmup" : "seed";
    settings.insert(std::ranges::find(settings, next, &Setting::key), setting_of(parameter));
  }
  settings.insert(std::ranges::find(settings, "warmup", &Setting::key), obstacles_setting());
  return settings;
}

#undef FIELD

}  // namespace

const std::vector<Setting>& run_settings() {
  static const std::vector<Setting> settings = make_run_settings();
  return settings;
}

}  // namespace activedisks
