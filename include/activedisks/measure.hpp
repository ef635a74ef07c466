#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "activedisks/errors.hpp"
#include "activedisks/options.hpp"
#include "activedisks/report.hpp"
#include "activedisks/snapshot.hpp"

namespace activedisks {

/// The measurements of `analyze`, on frames from anywhere. It keeps only a few of them.
class FrameAnalysis {
 public:
  /// τ, if it is known, tells when motion can be diffusive, and at zero allows the pressure.
  /// Throws InputError for a bad option.
  explicit FrameAnalysis(MeasureOptions options = {}, std::optional<double> persistence_time = {});
  FrameAnalysis(FrameAnalysis&&) noexcept;
  FrameAnalysis& operator=(FrameAnalysis&&) noexcept;
  ~FrameAnalysis();

  /// The box and the disks may change from frame to frame. Disks are followed by their ids.
  /// Dynamics needs unwrapped frames at increasing times, or the report warns that it has none.
  void add(const Snapshot& frame);

  void write_to(Report& report) const;
  /// With the defaults filled in.
  const MeasureOptions& options() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

struct AnalyzeOptions {
  /// A configuration, a trajectory, a folder with a series of them, a checkpoint, or a run folder.
  std::filesystem::path source;
  std::filesystem::path out;
  bool overwrite = false;
  /// Lx, for a file that does not give it.
  std::optional<double> box;
  /// τ, if it is known. A run folder knows its own.
  std::optional<double> persistence_time;
  /// Frames to leave out at the start.
  std::uint64_t skip = 0;
  std::optional<int> threads;
  MeasureOptions measure;
  /// Lx / Ly, beside `box`.
  std::optional<double> aspect{};
  FileHints hints{};
  /// The other files of a series that `source` begins.
  std::vector<std::filesystem::path> more_files{};
};

/// Measures every frame of the source, one at a time, and writes the results to the folder `out`.
Report analyze(AnalyzeOptions options, const Notify& note = {});

}  // namespace activedisks
