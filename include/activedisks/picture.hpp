#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "activedisks/snapshot.hpp"

namespace activedisks {

enum class Colouring {
  /// A hue for each cluster, stronger the larger it is. Single disks are grey.
  cluster,
  /// The direction of the step vector, as a hue.
  direction,
  /// The distance moved since an earlier frame.
  mobility,
  /// The phase of ψ₆ as a hue, which fades to grey with its modulus.
  hexatic,
  /// Blue for A, and orange for B.
  species,
  /// The sides of the Voronoi cell: grey for six, warm for fewer and cool for more.
  voronoi,
};

/// Those that --color takes, in the order above.
inline std::vector<std::string> colouring_names() {
  return {"cluster", "direction", "mobility", "psi6", "species", "voronoi"};
}

/// By species if there are two, and otherwise by cluster.
inline Colouring usual_colouring(const Snapshot& snapshot) {
  return snapshot.species.empty() ? Colouring::cluster : Colouring::species;
}

/// A window with its lower left corner at (x, y), in diameters. It may cross the edge of the box.
struct Crop {
  double x;
  double y;
  double width;
  double height;
};

struct PictureOptions {
  Colouring colouring = Colouring::cluster;
  /// Empty for the whole box.
  std::optional<Crop> crop;
  /// The longer side, from 16 to 16384. Zero chooses one to suit the view.
  int pixels = 0;
  /// Disks touch when their surfaces are closer than this.
  double contact_gap = 0.1;
  /// Where disks are too small to see, adds a magnified inset and scale bars.
  bool inset = false;
  /// Adds a scale bar, whatever the size of the disks.
  bool scale_bar = false;
  /// Writes the frame's time in the upper left corner.
  bool clock = false;
  /// The cluster size that has full colour, or the distance at the top of mobility's scale. By
  /// default it suits the frame.
  std::optional<double> full_scale{};
};

/// Draws the disks, anti-aliased, and writes the PNG atomically. Mobility is measured from
/// `earlier`. Throws InputError if an option is out of range or the data cannot give the colouring.
void write_picture(const std::filesystem::path& png, const Snapshot& snapshot,
                   const PictureOptions& options = {}, const Snapshot* earlier = nullptr);

/// Whether the name ends in .mp4 or .gif.
bool is_movie(const std::filesystem::path& file);

/// Gives the frames one at a time, and then nothing.
using NextFrame = std::function<std::optional<Snapshot>()>;

/// Draws every frame with its time, in the colours' scale of the last, and has ffmpeg encode them.
/// It reads the frames twice, so `rewind` must start them afresh. Returns how many it drew. Throws
/// InputError, before any work, if ffmpeg is not on the PATH.
std::uint64_t write_movie(const std::filesystem::path& file,
                          const std::function<NextFrame()>& rewind, PictureOptions options = {},
                          double frames_per_second = 15);

}  // namespace activedisks
