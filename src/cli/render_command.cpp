#include <fmt/format.h>

#include <memory>
#include <set>

#include "activedisks/picture.hpp"
#include "cli/arguments.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "run/source.hpp"
#include "settings/values.hpp"

namespace activedisks::cli {
namespace {

Syntax render_syntax() {
  return {.command = "render",
          .description =
              "Draw a run folder's latest state, or the last frame of a file.\n"
              "For a name that ends in .mp4 or .gif, make a movie of every frame, with ffmpeg.",
          .operands = {"FILE|DIR..."},
          .synopsis = "--out FILE.png",
          .flags = {
              {"out", "FILE", "The picture or the movie: .png, .mp4 or .gif"},
              {"overwrite", "", "Replace pictures that exist"},
              {"color", "BY",
               "cluster, species, direction, mobility, psi6 or voronoi (default: species if two)"},
              {"crop", "X,Y,W,H", "Draw this part of the box, from its lower left corner"},
              {"pixels", "P", "The picture's longer side"},
              {"plain", "", "No magnified inset or scale bars, however small the disks"},
              {"no-inset", "", "No magnified inset, but always a scale bar"},
              {"fps", "F", "A movie's frames in a second (default 15)"},
              {"frame", "I", "Draw this frame of the trajectory, counting from 0"},
              {"frames", "all", "Draw every frame, as FILE_00000.png and so on"},
              {"contact-gap", "G", find_setting("contact_gap").help}}};
}

/// The options, less a colouring that is left to the frame.
struct Style {
  PictureOptions options;
  std::optional<Colouring> colouring;

  void draw(const std::filesystem::path& png, const Snapshot& frame,
            const Snapshot* earlier = nullptr) const {
    PictureOptions settled = options;
    settled.colouring = colouring.value_or(usual_colouring(frame));
    write_picture(png, frame, settled, earlier);
  }
};

std::optional<Colouring> take_colouring(Arguments& arguments) {
  const std::optional<std::string> name = arguments.take("color");
  if (!name) return std::nullopt;
  return static_cast<Colouring>(to_choice("--color", *name, colouring_names()));
}

PictureOptions picture_options(Arguments& arguments) {
  const bool plain = arguments.take_switch("plain");
  const bool no_inset = arguments.take_switch("no_inset");
  PictureOptions options{.inset = !plain && !no_inset, .scale_bar = !plain && no_inset};
  if (const auto pixels = arguments.take("pixels"))
    options.pixels = to_small_count("--pixels", *pixels);
  if (const auto crop = arguments.take("crop")) {
    const std::vector<std::string> items = to_list(*crop);
    if (items.size() != 4)
      throw InputError("--crop must be four numbers, X,Y,W,H, not '" + *crop + "'");
    const auto number = [&](std::size_t i) { return to_number("--crop", items[i]); };
    options.crop = Crop{number(0), number(1), number(2), number(3)};
  }
  return options;
}

/// A frame, and the one before it, from which mobility is measured.
struct FramePair {
  std::optional<Snapshot> earlier;
  std::optional<Snapshot> current;

  bool advance(FrameReader& reader) {
    std::optional<Snapshot> next = reader.next();
    if (!next) return false;
    earlier = std::exchange(current, std::move(next));
    return true;
  }

  void draw(const std::filesystem::path& png, const Style& style) const {
    style.draw(png, *current, earlier ? &*earlier : nullptr);
  }
};

std::string numbered_picture(const std::filesystem::path& png, int number) {
  return fmt::format("{}_{:05}.png", (png.parent_path() / png.stem()).string(), number);
}

void draw_each_frame(FrameReader& reader, const std::filesystem::path& png, const Style& style) {
  FramePair frames;
  if (style.colouring == Colouring::mobility) frames.advance(reader);
  int count = 0;
  for (; frames.advance(reader); ++count) frames.draw(numbered_picture(png, count), style);
  if (count == 0) throw InputError("--color mobility needs at least two frames");
  fmt::print("Wrote {} pictures. For a movie, give --out a name that ends in .mp4\n", count);
}

void make_movie(const Sources& source, ReadOptions reading, const std::filesystem::path& file,
                Style style, std::optional<double> contact_gap, double frames_per_second) {
  // The source is read several times, and is warned of once.
  reading.warn = [told = std::make_shared<std::set<std::string>>(),
                  warn = reading.warn](const std::string& line) {
    if (told->insert(line).second) warn(line);
  };
  const Frames first = read_frames_of(source, reading);
  style.options.contact_gap = contact_gap.value_or(first.contact_gap);
  style.options.colouring = style.colouring.value_or(usual_colouring(first.reader->next().value()));
  const auto rewind = [&]() -> NextFrame {
    const std::shared_ptr reader = read_frames_of(source, reading).reader;
    return [reader] { return reader->next(); };
  };
  const std::uint64_t count = write_movie(file, rewind, style.options, frames_per_second);
  fmt::print("Wrote {}, of {} frames\n", file.string(), count);
}

/// Without an index, the last frame.
FramePair find_frame(FrameReader& reader, std::optional<std::uint64_t> index) {
  FramePair frames;
  std::uint64_t count = 0;
  while ((!index || count <= *index) && frames.advance(reader)) ++count;
  if (index >= count)
    throw InputError(fmt::format("--frame must be from 0 to {}, not {}", count - 1, *index));
  return frames;
}

}  // namespace

Status render_command(Words words) {
  auto arguments = parse(render_syntax().with_reading(), words);
  if (!arguments) return Status::done;

  const Sources source(arguments->operands.begin(), arguments->operands.end());
  const std::filesystem::path png = arguments->take_required("out");
  if (lower_case(png.extension().string()) != ".png" && !is_movie(png))
    throw InputError("--out must end in .png, .mp4 or .gif, not '" + png.string() + "'");
  Style style{picture_options(*arguments), take_colouring(*arguments)};
  const std::optional<double> contact_gap = arguments->take_number("contact_gap");
  const std::optional<std::uint64_t> index = arguments->take_count("frame");
  const std::optional<std::string> every_frame = arguments->take("frames");
  if (every_frame && (lower_case(*every_frame) != "all" || index))
    throw InputError("give --frames all or --frame I");
  const std::optional<double> rate = arguments->take_number("fps");
  if (is_movie(png) ? index.has_value() : rate.has_value())
    throw InputError("--frame is for a picture, and --fps for a movie");
  arguments->guard_file(every_frame && !is_movie(png) ? numbered_picture(png, 0) : png.string());
  Console console;
  const ReadOptions reading = arguments->take_reading(console.notifier());

  if (is_movie(png))
    return make_movie(source, reading, png, style, contact_gap, rate.value_or(15)), Status::done;
  if (every_frame || index || style.colouring == Colouring::mobility) {
    const Frames frames = read_frames_of(source, reading);
    style.options.contact_gap = contact_gap.value_or(frames.contact_gap);
    if (every_frame) return draw_each_frame(*frames.reader, png, style), Status::done;
    find_frame(*frames.reader, index).draw(png, style);
  } else {
    const LastFrame frame = read_last_frame_of(source, reading);
    style.options.contact_gap = contact_gap.value_or(frame.contact_gap);
    style.draw(png, frame.snapshot);
  }
  fmt::print("Wrote {}\n", png.string());
  return Status::done;
}

}  // namespace activedisks::cli
