#pragma once

// What a measurement says of itself, beside its code. The help, the selection, the printed order,
// a folder's clean-up, a scan's forecast and pooled curves, and Python's tables and figures all
// come from this.

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <type_traits>
#include <vector>

#include "activedisks/environment.hpp"

namespace activedisks {

namespace structure {
class Measurement;
}
class MotionMeasurement;
struct Selection;

/// A number in the `results` of summary.json.
struct Quantity {
  enum Trait : unsigned {
    /// It is printed first.
    headline = 1 << 0,
    /// It is a parameter of a law, fitted over a range that varies. Runs are not compared by it.
    fitted = 1 << 1,
    /// It rests on a yes or a no, so a run cannot wait for it, and runs are not compared by it.
    verdict = 1 << 2,
    /// For figures: it spans decades, or it lies between 0 and 1.
    logarithmic = 1 << 3,
    fraction = 1 << 4,
    /// Every summary has its key, measured or not.
    always_listed = 1 << 5,
    /// With two species there is also one for each, whose key ends in _a or _b.
    by_species = 1 << 6,
    /// The start biases it by about the same share as it does the acceptance.
    follows_acceptance = 1 << 7,
    /// It means nothing unless the box repeats along both axes, or along one.
    needs_periodic_box = 1 << 8,
    needs_periodic_axis = 1 << 9,
    /// A run that decides its own length waits for it, unless --until names others.
    awaited = 1 << 10,
  };

  std::string key;
  std::string title;
  /// For an axis. Matplotlib sets what is between dollar signs as mathematics.
  std::string label;
  std::string unit{};
  unsigned traits = 0;

  bool is(unsigned any_of) const { return (traits & any_of) != 0; }
};

/// What a scan must know to average a table over replicas. The names of the columns say the rest:
/// `count` adds up, `X_error` is the error of X, and `error` is that of the column before it.
struct Pooling {
  enum class Rows : std::uint8_t {
    /// A run that lacks a row has not measured it, as with a lag that is longer than the run.
    curve,
    /// A run that lacks a row has found nothing there, which counts as zero.
    histogram,
    /// A histogram of a density, whose bins from `X_low` to `X_high` each run chooses for itself.
    own_bins,
    /// Each row holds means over `count` things, so that is its weight.
    means_over_count,
  };

  Rows rows = Rows::curve;
  /// The columns that say which row it is, outermost first. By default, the family and x.
  std::vector<std::string> keys{};
};

/// A table, and a figure of it. A table may have several figures.
struct Curve {
  struct Axis {
    std::string column;
    std::string label;
    std::string unit{};
    bool logarithmic = false;
  };

  /// The file's name, without ".csv".
  std::string table;
  std::string title;
  Axis x;
  Axis y;
  std::string error_column = "error";
  std::string caption{};
  /// If the table holds several curves: the column that tells them apart.
  std::string family{};
  bool by_species = false;
  /// Only that of a table's first figure is read.
  Pooling pooling{};
};

/// What a measurement needs from a sample. The less that is, the more a GPU can keep to itself.
enum class Need {
  // Of one frame, every --sample-every sweeps.
  census,
  contact_sums,
  positions,
  positions_and_steps,
  // Of two frames that are a lag apart.
  displacement_sums,
  displacements,
  /// The positions of all the disks too, and not only those of the tracers.
  displacements_and_neighbours,
};

/// When `all` includes a measurement. One for equilibrium is refused at any other time.
enum class Suits { any_state, equilibrium, long_box };

struct Description {
  /// For --measure, and of its section of a checkpoint.
  std::string name;
  /// A few words for the help.
  std::string summary;
  Need need;
  /// The time that one disk takes in one sample, in trials of the checkerboard.
  double cost;
  std::vector<Quantity> results{};
  std::vector<Curve> curves{};
  /// Another measurement that is always made with it.
  std::string brings{};
  Suits suits = Suits::any_state;
  /// For one that belongs with some forces or walls: whether these are such. A run then makes it by
  /// default, and `all` includes it only then.
  bool (*called_for)(const Environment&) = nullptr;
  /// Why it would be wrong among these forces and walls, or null if it is right.
  const char* (*obstacle)(const Environment&) = [](const Environment&) -> const
      char* { return nullptr; };
  /// Of what its `transfer` writes.
  std::uint64_t version = 1;
  /// It has one of these two, which is usually `make<ItsClass>`.
  std::function<std::unique_ptr<structure::Measurement>(const Selection&)> of_frames{};
  std::function<std::unique_ptr<MotionMeasurement>(const Selection&)> of_motion{};
};

template <class Measurement>
std::unique_ptr<Measurement> make(const Selection& selection) {
  if constexpr (std::is_default_constructible_v<Measurement>) {
    return std::make_unique<Measurement>();
  } else {
    return std::make_unique<Measurement>(selection);
  }
}

// Obstacles that many measurements share.

inline const char* unless_uniform(const Environment& around) {
  return around.is_uniform()
             ? nullptr
             : "it assumes a uniform density, which walls, obstacles or a trap spoil";
}
inline const char* unless_disks_fill_box(const Environment& around) {
  return around.obstacles.empty() && around.walls != Walls::circle
             ? nullptr
             : "it would take the space in the obstacles or beyond a round wall for empty";
}

// Axes that many curves share.

inline Curve::Axis lag_axis() { return {"lag", "Time $t$", "sweeps", true}; }
inline Curve::Axis size_axis() { return {"size", "Cluster size $n$", "", true}; }
inline Curve::Axis wave_number_axis() { return {"q", "Wave number $q$", "1 / σ", true}; }

}  // namespace activedisks
