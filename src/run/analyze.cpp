#include "run/analyze.hpp"

#include <fmt/format.h>

#include "analysis/caveats.hpp"
#include "analysis/plausibility.hpp"
#include "run/prepare.hpp"
#include "run/source.hpp"

namespace activedisks {
namespace {

void check_destination(const ResultFolder& folder, const AnalyzeOptions& options) {
  // Replacing a run's results would remove its checkpoints, and perhaps the very source.
  if (has_checkpoint(options.out) || exists(folder / file_names::trajectory)) {
    throw InputError(fmt::format("{} holds a run; choose another --out", options.out.string()));
  }
  if (!options.overwrite) folder.require_no_results();
}

}  // namespace

Report measure_source(AnalyzeOptions& options, AnalyzedFrames& analyzed, const Notify& note,
                      const std::function<void()>& before_frame) {
  Report report;
  const Notify warn = [&](const std::string& line) { report.warnings.push_back(line); };
  Sources sources{options.source};
  sources.insert(sources.end(), options.more_files.begin(), options.more_files.end());
  const Frames source =
      read_frames_of(sources, {options.box, warn, options.aspect, options.hints, options.skip});
  if (!options.persistence_time) options.persistence_time = source.persistence_time;
  if (!options.measure.contact_gap) options.measure.contact_gap = source.contact_gap;
  FrameAnalysis analysis(options.measure, options.persistence_time);
  options.measure = analysis.options();
  use_threads(options.threads, note);

  std::uint64_t index = options.skip;
  const auto next_frame = [&] { return before_frame(), source.reader->next(); };
  for (; const std::optional<Snapshot> frame = next_frame(); ++index) {
    if (index == options.skip) warn_if_implausible(*frame, source.reader->reading(), warn);
    try {
      analysis.add(*frame);
    } catch (const InputError& error) {
      throw InputError(
          fmt::format("{}, frame {}: {}", options.source.string(), index, error.what()));
    }
    analyzed = {analyzed.frames + 1, frame->positions.size(), frame->sides(),
                frame->packing_fraction()};
  }
  analysis.write_to(report);
  if (source.transient) mark_as_transient(report);
  report.reading = source.reader->reading();
  return report;
}

Report analyze(AnalyzeOptions options, const Notify& note) {
  // A mistake in the source or the options is named before any folder is made.
  std::optional<ResultFolder> folder;
  AnalyzedFrames analyzed;
  Report report = measure_source(options, analyzed, note, [&] {
    if (!folder) check_destination(folder.emplace(options.out), options);
  });
  if (options.overwrite) folder->remove_results();
  write_results(*folder, options, analyzed, report);
  return report;
}

}  // namespace activedisks
