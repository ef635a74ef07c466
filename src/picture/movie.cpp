#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <system_error>
#include <utility>

#include "activedisks/errors.hpp"
#include "io/atomic_file.hpp"
#include "picture/colouring.hpp"
#include "picture/drawing.hpp"
#include "picture/ffmpeg.hpp"

namespace activedisks {
namespace {

bool has_extension(const std::filesystem::path& file, std::string_view wanted) {
  return std::ranges::equal(file.extension().string(), wanted, {},
                            [](unsigned char c) { return std::tolower(c); });
}

/// A folder for the pieces of a movie, which goes with this object. It is beside the movie, since a
/// cluster's /tmp is often small.
class CuttingRoom {
 public:
  explicit CuttingRoom(const std::filesystem::path& movie) {
    std::string name = absolute(movie).string() + ".tmp-XXXXXX";
    if (mkdtemp(name.data()) == nullptr) {
      throw InputError(fmt::format("cannot write {}: {}", movie.string(),
                                   std::generic_category().message(errno)));
    }
    path_ = name;
  }
  CuttingRoom(const CuttingRoom&) = delete;
  CuttingRoom& operator=(const CuttingRoom&) = delete;
  ~CuttingRoom() {
    std::error_code ignored;
    remove_all(path_, ignored);
  }

  std::string operator/(const char* name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

/// Calls draw(frame, the one before it) for each frame that can be drawn, and counts them.
template <class Draw>
std::uint64_t for_each_scene(const NextFrame& next, Colouring colouring, Draw draw) {
  std::optional<Snapshot> earlier = colouring == Colouring::mobility ? next() : std::nullopt;
  std::uint64_t count = 0;
  for (std::optional<Snapshot> frame = next(); frame; frame = next(), ++count) {
    draw(*frame, earlier);
    earlier.swap(frame);
  }
  return count;
}

/// That of the last frame, which is the nearest to a steady state.
double scale_of_movie(const NextFrame& next, const PictureOptions& options) {
  std::optional<Snapshot> last;
  std::optional<Snapshot> before;
  const auto keep = [&](const Snapshot& frame, std::optional<Snapshot>& earlier) {
    last = frame;
    before = std::move(earlier);
  };
  for_each_scene(next, options.colouring, keep);
  return last ? colour_disks(*last, options, before ? &*before : nullptr).full_scale : 0;
}

/// From the PNG files that `frames` holds, one after another.
std::string encode(const CuttingRoom& room, bool gif, double frames_per_second) {
  const auto encode_with = [&](std::initializer_list<std::string> more) {
    std::vector<std::string> words{
        "-f", "image2pipe", "-framerate", fmt::format("{}", frames_per_second), "-i", "-"};
    words.insert(words.end(), more);
    run_ffmpeg(words, room / "frames", room / "log");
    return words.back();
  };
  // Most players need even sides, and this layout of the colours.
  if (!gif) {
    return encode_with({"-vf", "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white", "-pix_fmt", "yuv420p",
                        "-q:v", "2", room / "movie.mp4"});
  }
  // One palette serves every frame, without dithering, so that no colour flickers.
  encode_with({"-vf", "palettegen", "-f", "image2pipe", "-c:v", "png", room / "palette"});
  return encode_with({"-f", "image2pipe", "-i", room / "palette", "-lavfi",
                      "paletteuse=dither=none", room / "movie.gif"});
}

}  // namespace

bool is_movie(const std::filesystem::path& file) {
  return has_extension(file, ".mp4") || has_extension(file, ".gif");
}

std::uint64_t write_movie(const std::filesystem::path& file,
                          const std::function<NextFrame()>& rewind, PictureOptions options,
                          double frames_per_second) {
  if (!is_movie(file)) throw InputError("a movie's name must end in .mp4 or .gif");
  if (!(frames_per_second >= 0.1 && frames_per_second <= 100))
    throw InputError(fmt::format("--fps must be from 0.1 to 100, not {}", frames_per_second));
  const CuttingRoom room(file);
  run_ffmpeg({"-version"}, "/dev/null", room / "log");

  const bool gif = has_extension(file, ".gif");
  options.clock = true;
  if (options.pixels == 0) options.pixels = gif ? 720 : 1080;
  if (options.colouring == Colouring::cluster || options.colouring == Colouring::mobility) {
    if (const double scale = scale_of_movie(rewind(), options); scale > 0)
      options.full_scale = scale;
  }
  std::uint64_t count = 0;
  HueMemory hues;
  write_atomically(room / "frames", [&](std::ostream& frames) {
    const auto draw = [&](const Snapshot& frame, const std::optional<Snapshot>& earlier) {
      draw_picture(frames, frame, options, earlier ? &*earlier : nullptr, &hues);
    };
    count = for_each_scene(rewind(), options.colouring, draw);
  });
  if (count < 2) {
    throw InputError(
        fmt::format("a movie needs at least {} frames; a run writes them with --trajectory-every",
                    options.colouring == Colouring::mobility ? "three" : "two"));
  }
  std::filesystem::rename(encode(room, gif, frames_per_second), file);
  return count;
}

}  // namespace activedisks
