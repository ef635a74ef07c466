#include "run/folder.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/atomic_file.hpp"

namespace activedisks {
namespace {

namespace fs = std::filesystem;

constexpr const char* incoming_checkpoint = "checkpoint.new.bin";
constexpr const char* damaged_checkpoint = "checkpoint.damaged.bin";

/// The checkpoints come first: a removal that is cut short must not leave a run that half resumes.
std::vector<std::string> result_files() {
  std::vector<std::string> names{file_names::previous_checkpoint,
                                 file_names::checkpoint,
                                 damaged_checkpoint,
                                 file_names::start,
                                 file_names::summary,
                                 file_names::config,
                                 file_names::trajectory,
                                 file_names::picture};
  for (const std::string& table : known_tables()) names.push_back(table + ".csv");
  return names;
}

}  // namespace

void ResultFolder::require_no_results() const {
  if (exists(path_ / file_names::scan_index)) {
    throw InputError(fmt::format("{} holds a scan; choose another --out", path_.string()));
  }
  for (const std::string& name : result_files()) {
    if (!exists(path_ / name)) continue;
    throw InputError(
        fmt::format("{0} already holds results ({1}); choose another --out, or add --overwrite{2}",
                    path_.string(), name,
                    name.starts_with("checkpoint")
                        ? ", or continue with `activedisks resume " + path_.string() + "`"
                        : ""));
  }
}

void ResultFolder::remove_results() const {
  for (const std::string& name : result_files()) fs::remove(path_ / name);
}

void ResultFolder::save_checkpoint(const RunOptions& options, State& state,
                                   Recorder& recorder) const {
  // Nothing is renamed until the new checkpoint is whole and on the disk.
  write_checkpoint(path_ / incoming_checkpoint, options, state, recorder);
  promote_incoming_checkpoint();
}

void ResultFolder::save_first_checkpoint(const RunOptions& options, State& state,
                                         Recorder& recorder) const {
  write_checkpoint(path_ / incoming_checkpoint, options, state, recorder);
  remove_results();
  promote_incoming_checkpoint();
}

void ResultFolder::promote_incoming_checkpoint() const {
  if (exists(path_ / file_names::checkpoint)) {
    fs::rename(path_ / file_names::checkpoint, path_ / file_names::previous_checkpoint);
  }
  fs::rename(path_ / incoming_checkpoint, path_ / file_names::checkpoint);
  sync_folder_of(path_ / file_names::checkpoint);
}

Checkpoint ResultFolder::load_checkpoint(const Notify& note) const {
  LatestCheckpoint latest = read_latest_checkpoint(path_, note);
  if (latest.is_fallback && exists(path_ / file_names::checkpoint)) {
    fs::rename(path_ / file_names::checkpoint, path_ / damaged_checkpoint);
  }
  return std::move(latest.checkpoint);
}

TrajectoryWriter ResultFolder::open_trajectory(std::uint64_t& frames, const Notify& note) const {
  const fs::path file = path_ / file_names::trajectory;
  const auto warn = [&](const std::string& line) {
    if (note) note("warning: " + line);
  };
  const std::uint64_t written = frames;
  try {
    frames = std::min(written, written > 0 && exists(file) ? count_trajectory_frames(file) : 0);
  } catch (const InputError& error) {
    const auto aside = std::filesystem::path(file).replace_extension("damaged.gsd");
    std::filesystem::rename(file, aside);
    warn(fmt::format("{}; it is now {}", error.what(), aside.string()));
    frames = 0;
  }
  if (frames < written) {
    warn(fmt::format("{} has {} whole frames of the {} written, so it will have a gap",
                     file.string(), frames, written));
  }
  return TrajectoryWriter(file, frames);
}

bool is_result_file(const fs::path& name) {
  return std::ranges::count(result_files(), name.string()) > 0;
}

bool has_checkpoint(const fs::path& folder) {
  return exists(folder / file_names::checkpoint) ||
         exists(folder / file_names::previous_checkpoint);
}

LatestCheckpoint read_latest_checkpoint(const fs::path& folder, const Notify& note) {
  const fs::path newest = folder / file_names::checkpoint;
  const fs::path previous = folder / file_names::previous_checkpoint;
  if (!has_checkpoint(folder)) {
    throw InputError(
        fmt::format("{} holds no run: it has no {}", folder.string(), file_names::checkpoint));
  }
  std::string problem;
  try {
    return {read_checkpoint(newest), false};
  } catch (const InputError& error) {
    if (!exists(previous)) throw;
    problem = error.what();
  }
  try {
    Checkpoint fallback = read_checkpoint(previous);
    if (note) {
      note(fmt::format("warning: {}; falling back on the previous checkpoint, at sweep {}", problem,
                       fallback.state.sweep));
    }
    return {std::move(fallback), true};
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}; and {}", problem, error.what()));
  }
}

}  // namespace activedisks
