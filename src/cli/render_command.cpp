#include <fmt/format.h>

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
          .description = "Draw a run folder's latest state, or the last frame of a file.",
          .operands = {"FILE|DIR..."},
          .synopsis = "--out FILE.png",
          .flags = {
              {"out", "FILE.png", "The picture"},
              {"overwrite", "", "Replace pictures that exist"},
              {"color", "BY",
               "cluster, species, direction, mobility, psi6 or voronoi (default: species if two)"},
              {"crop", "X,Y,W,H", "Draw this part of the box, from its lower left corner"},
              {"pixels", "P", "The picture's longer side"},
              {"plain", "", "No magnified inset or scale bars, however small the disks"},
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
  PictureOptions options{.inset = !arguments.take_switch("plain")};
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

std::string movie_frame(const std::filesystem::path& png, int number) {
  return fmt::format("{}_{:05}.png", (png.parent_path() / png.stem()).string(), number);
}

void draw_movie(FrameReader& reader, const std::filesystem::path& png, const Style& style) {
  const std::string stem = png.parent_path() / png.stem();
  FramePair frames;
  if (style.colouring == Colouring::mobility) frames.advance(reader);
  int count = 0;
  for (; frames.advance(reader); ++count) frames.draw(movie_frame(png, count), style);
  if (count == 0) throw InputError("--color mobility needs at least two frames");
  fmt::print("Wrote {0} pictures. For a movie: ffmpeg -i {1}_%05d.png -pix_fmt yuv420p {1}.mp4\n",
             count, stem);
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
  if (lower_case(png.extension().string()) != ".png")
    throw InputError("--out must end in .png, not '" + png.string() + "'");
  Style style{picture_options(*arguments), take_colouring(*arguments)};
  const std::optional<double> contact_gap = arguments->take_number("contact_gap");
  const std::optional<std::uint64_t> index = arguments->take_count("frame");
  const std::optional<std::string> movie = arguments->take("frames");
  if (movie && (lower_case(*movie) != "all" || index))
    throw InputError("give --frames all or --frame I");
  arguments->guard_file(movie ? movie_frame(png, 0) : png.string());
  Console console;
  const ReadOptions reading = arguments->take_reading(console.notifier());

  if (movie || index || style.colouring == Colouring::mobility) {
    const Frames frames = read_frames_of(source, reading);
    style.options.contact_gap = contact_gap.value_or(frames.contact_gap);
    if (movie) return draw_movie(*frames.reader, png, style), Status::done;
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
