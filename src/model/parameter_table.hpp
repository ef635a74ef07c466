#pragma once

// The one table of the model's parameters. Their flags, help, checks and labels come from it, as do
// what a start passes on and the seeds of a scan. The obstacles are no number, and have no row.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "activedisks/options.hpp"
#include "activedisks/parameters.hpp"

namespace activedisks {

struct Parameter {
  using Value = std::optional<double>;

  /// Its member of Parameters, whose initial value is the default, and its member of RunOptions.
  struct Members {
    Value (*stored)(const Parameters&);
    void (*store)(Parameters&, double);
    Value (*given)(const RunOptions&);
    void (*give)(RunOptions&, double);
    bool whole;
  };
  struct Range {
    double least;
    double most;
    bool or_zero = false;
    /// The parameter that divides `most`, if one does.
    std::string per{};
    /// In words, where the bounds alone would mislead.
    std::string text{};
  };
  enum class Recorded {
    /// The user must give it.
    required,
    always,
    /// So a run that does not use it has the files that it would have had without it.
    if_given,
  };
  /// What happens to it when a run starts from a file, or from another run.
  enum class FromStart {
    set_by_the_disks,
    passed_on,
    /// It is passed on, but it shapes the box, so it cannot change during a run.
    passed_on_and_fixed,
  };
  /// How it enters the seed of a scan's point. The first two are fixed by released scans.
  enum class InSeed { always, with_mixtures, if_changed, never };

  std::string key;
  Members members;
  /// For the help.
  std::string placeholder;
  std::string help;
  /// For figures: beside a value, and on an axis.
  std::string symbol;
  std::string label;
  Range range;
  Recorded recorded = Recorded::if_given;
  FromStart from_start = FromStart::passed_on;
  InSeed in_seed = InSeed::if_changed;
  /// The parameter whose value it takes by default, if it is optional in Parameters.
  std::string follows{};
  /// The parameter that must be above zero for it to do anything.
  std::string needs{};
  /// If it is one of several words: those. Its value is a word's place among them.
  std::vector<std::string> choices{};

  /// Whether a stage, or a simulation between its sweeps, may change it.
  bool may_change() const { return from_start == FromStart::passed_on || key == "phi"; }
  /// Such as "--noise-share".
  std::string flag() const;
  /// Such as "from 0 to 1".
  std::string range_text() const;
  /// A value as a user would type it.
  std::string text(double value) const;
  double value(const Parameters& model) const;
  double default_value(const Parameters& model = {}) const;
  bool is_changed(const Parameters& model) const { return value(model) != default_value(model); }
  /// The option that would repeat this model. It is empty if none needs to be recorded.
  Value option_for(const Parameters& model) const;
};

const std::vector<Parameter>& model_parameters();
const Parameter& parameter_called(std::string_view key);

/// The options that are not given take their defaults.
Parameters parameters_of(const RunOptions& options);

/// Gives the options what a run that starts from this model's disks takes from it, unless they have
/// their own: all but what the disks themselves set.
void inherit_rule(const Parameters& earlier, RunOptions& options);
/// The same for disks that know only their walls and obstacles.
void inherit_solids(const Environment& earlier, RunOptions& options);

/// Throws InputError unless disks that follow one model can go on under the other.
void check_change(const Parameters& from, const Parameters& to);

}  // namespace activedisks
