#include "activedisks/picture.hpp"
#include "python/bindings/bindings.hpp"
#include "run/analyze.hpp"
#include "run/source.hpp"
#include "settings/table.hpp"
#include "settings/values.hpp"

namespace activedisks::python {
namespace {

using Path = std::filesystem::path;

/// Takes the one key that is no option of a run.
std::optional<std::string> take_periodic(Settings& settings) {
  const auto entry = settings.extract("periodic");
  return entry ? std::optional(entry.mapped()) : std::nullopt;
}

ReadOptions reading(Settings settings) {
  const std::optional<std::string> periodic = take_periodic(settings);
  ReadOptions options = reading_of(to_options(settings), logger("warning"));
  options.hints.periodic = periodic;
  return options;
}

nb::dict analyze_files(const Sources& sources, Settings settings, const nb::dict& observables,
                       const nb::callable& after_frames) {
  const std::optional<std::string> periodic = take_periodic(settings);
  RunOptions given = to_options(settings);
  given.hints.periodic = periodic;
  AnalyzeOptions options{.source = sources.at(0),
                         .box = given.box,
                         .persistence_time = given.persistence_time,
                         .threads = given.engine.threads,
                         .measure = given.measure,
                         .aspect = given.aspect,
                         .hints = given.hints,
                         .more_files = {sources.begin() + 1, sources.end()}};
  options.measure.observables =
      to_observables(observables, options.persistence_time, options.measure.contact_gap);
  AnalyzedFrames analyzed;
  const auto before_frame = [&] {
    const nb::gil_scoped_acquire gil;
    check_signals();
    after_frames(analyzed.frames);
  };
  const Report report =
      without_gil([&] { return measure_source(options, analyzed, {}, before_frame); });
  nb::dict fields = to_dict(report);
  fields["reading"] = json_text(*report.reading);
  return fields;
}

/// For one thread at a time, which the generator around it ensures.
class FrameStream {
 public:
  FrameStream(const Sources& source, const Settings& settings)
      : frames_(without_gil([&] { return read_frames_of(source, reading(settings)); })) {}

  nb::object next() {
    std::optional<Snapshot> frame = without_gil([&] { return frames_.reader->next(); });
    if (!frame) return nb::none();
    return with_model(std::move(*frame), frames_.persistence_time, frames_.contact_gap);
  }

 private:
  Frames frames_;
};

nb::dict last_frame(const Sources& source, const Settings& settings) {
  LastFrame last = without_gil([&] { return read_last_frame_of(source, reading(settings)); });
  const auto persistence_time =
      last.parameters ? std::optional(last.parameters->longest_persistence()) : std::nullopt;
  nb::dict frame = with_model(std::move(last.snapshot), persistence_time, last.contact_gap);
  if (last.parameters) frame["origin"] = to_origin(*last.parameters, last.random_key);
  return frame;
}

void write_frame(nb::handle frame, const Path& file) {
  const Snapshot snapshot = from_frame(frame);
  without_gil([&] { write_snapshot(file, snapshot); });
}

/// From the fields of a _Style.
PictureOptions to_picture_options(nb::handle style) {
  PictureOptions options{
      .colouring = static_cast<Colouring>(
          to_choice("color", nb::cast<std::string>(style.attr("color")), colouring_names())),
      .pixels = to_small_count("pixels", nb::cast<std::string>(style.attr("pixels"))),
      .contact_gap = nb::cast<double>(style.attr("contact_gap")),
      .inset = nb::cast<bool>(style.attr("inset")),
      .scale_bar = nb::cast<bool>(style.attr("scale_bar"))};
  const auto crop = nb::cast<std::vector<double>>(style.attr("crop"));
  if (crop.size() == 4) {
    options.crop = Crop{crop[0], crop[1], crop[2], crop[3]};
  } else if (!crop.empty()) {
    throw InputError("crop must be four numbers: x, y, width and height");
  }
  return options;
}

void render(nb::handle frame, const Path& png, nb::handle style,
            const std::vector<nb::object>& earlier) {
  const PictureOptions options = to_picture_options(style);
  const Snapshot now = from_frame(frame);
  const Snapshot before = earlier.empty() ? Snapshot() : from_frame(earlier.front());
  without_gil([&] { write_picture(png, now, options, earlier.empty() ? nullptr : &before); });
}

/// `frames` returns a fresh iterator of them at each call.
void render_movie(const nb::callable& frames, const Path& file, nb::handle style,
                  double frames_per_second) {
  const PictureOptions options = to_picture_options(style);
  nb::object iterator;
  const auto next = [&]() -> std::optional<Snapshot> {
    const nb::gil_scoped_acquire gil;
    const nb::object frame = nb::module_::import_("builtins").attr("next")(iterator, nb::none());
    return frame.is_none() ? std::nullopt : std::optional(from_frame(frame));
  };
  const auto rewind = [&]() -> NextFrame {
    const nb::gil_scoped_acquire gil;
    iterator = frames();
    return next;
  };
  without_gil([&] { write_movie(file, rewind, options, frames_per_second); });
}

}  // namespace

void bind_files(nb::module_& module) {
  nb::class_<FrameStream>(module, "FrameStream")
      .def(nb::init<const Sources&, const Settings&>())
      .def("next", &FrameStream::next);
  module.def("analyze_files", analyze_files);
  module.def("last_frame", last_frame);
  module.def("write_frame", write_frame);
  module.def("render", render);
  module.def("render_movie", render_movie);
}

}  // namespace activedisks::python
