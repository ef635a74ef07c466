#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "activedisks/box.hpp"

namespace activedisks {

/// What a user knows about a file from another program. Each overrides what the file says.
struct FileHints {
  /// Of every disk, in the file's unit of length.
  std::optional<double> diameter{};
  /// Each is MEANING=COLUMN, as "frame=Slice", "x=2" for the second column, or "id=none".
  std::vector<std::string> columns{};
  /// The axes along which the box repeats: "xy", "x", "y" or "none".
  std::optional<std::string> periodic{};
};

/// How a source was understood, as far as it has been read.
struct Reading {
  std::string format;
  std::uint64_t files = 1;
  std::uint64_t frames = 0;
  std::uint64_t fewest_disks = 0;
  std::uint64_t most_disks = 0;
  /// Of the first frame, in the file's unit.
  Box box{};
  Periodicity periodic{};
  /// The length in the file's unit that became 1.
  double diameter = 1;
  double packing_fraction = 0;

  // Where each came from, in words. Empty if nothing gave it.
  std::string box_from;
  std::string diameter_from;
  std::string time_from;
  std::string unwrapping_from;

  /// Each meaning, as `FileHints` spells it, and the column that has it.
  std::vector<std::pair<std::string, std::string>> columns;
  std::vector<std::string> ignored_columns;

  // For programs, which should not depend on the words above. All are false for a run's state.
  /// The unit of length is not known to be that of one of our runs.
  bool is_foreign = false;
  bool is_table = false;
  /// Nothing gave the sizes, so the diameter is taken to be 1.
  bool diameter_is_assumed = false;
  /// The box is that of `ReadOptions`.
  bool box_is_given = false;
};

}  // namespace activedisks
