#include "activedisks/picture.hpp"

#include "io/atomic_file.hpp"
#include "picture/colouring.hpp"
#include "picture/inset.hpp"
#include "picture/key.hpp"
#include "picture/png_writer.hpp"
#include "picture/raster.hpp"

namespace activedisks {

void write_picture(const std::filesystem::path& png, const Snapshot& snapshot,
                   const PictureOptions& options, const Snapshot* earlier) {
  const View view(snapshot, options);
  const DiskColours colours = colour_disks(snapshot, options, earlier);
  Raster raster(view, view.spots(snapshot, colours.by_disk));
  const Key key(view, options.colouring, colours.full_scale);
  auto inset = options.inset ? Inset::of(view, snapshot, colours.by_disk) : std::nullopt;
  write_atomically(png, [&](std::ostream& out) {
    write_png(out, view.width(), view.height(), [&](int y, std::span<Rgb> row) {
      raster.draw_row(y, row);
      if (inset) inset->draw_over(y, row);
      key.draw_over(y, row);
    });
  });
}

}  // namespace activedisks
