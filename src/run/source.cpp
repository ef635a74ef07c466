#include "run/source.hpp"

#include <utility>

#include "run/folder.hpp"

namespace activedisks {
namespace {

class SingleFrame final : public FrameReader {
 public:
  explicit SingleFrame(Snapshot frame) : frame_(std::move(frame)) {}

  std::optional<Snapshot> next() override { return std::exchange(frame_, std::nullopt); }
  std::optional<Snapshot> last() override { return next(); }
  double resolution() const override { return 0; }

 private:
  std::optional<Snapshot> frame_;
};

Checkpoint checkpoint_of(const std::filesystem::path& source, const Notify& note) {
  return is_directory(source) ? read_latest_checkpoint(source, note).checkpoint
                              : read_checkpoint(source);
}

}  // namespace

bool is_run(const std::filesystem::path& source) {
  return is_directory(source) || is_checkpoint(source);
}

State load_state(const std::filesystem::path& source, const Notify& note) {
  return checkpoint_of(source, note).state;
}

LastFrame read_last_frame_of(const std::filesystem::path& source, const ReadOptions& options) {
  if (is_run(source)) {
    const Checkpoint checkpoint = checkpoint_of(source, options.warn);
    return {.snapshot = to_snapshot(checkpoint.state),
            .parameters = checkpoint.state.system.parameters,
            .contact_gap = *checkpoint.options.measure.contact_gap};
  }
  const auto reader = read_frames(source, options);
  return {.snapshot = reader->last().value(), .resolution = reader->resolution()};
}

Frames read_frames_of(const std::filesystem::path& source, const ReadOptions& options) {
  if (!is_run(source)) return {read_frames(source, options)};
  LastFrame last = read_last_frame_of(source, options);
  const std::filesystem::path trajectory = source / file_names::trajectory;
  const bool recorded = is_directory(source) && exists(trajectory);
  return {recorded ? read_frames(trajectory, options)
                   : std::make_unique<SingleFrame>(std::move(last.snapshot)),
          last.parameters->longest_persistence(), last.contact_gap};
}

}  // namespace activedisks
