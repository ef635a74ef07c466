#include "activedisks/picture.hpp"

#include "io/atomic_file.hpp"
#include "model/interruption.hpp"
#include "picture/colouring.hpp"
#include "picture/drawing.hpp"
#include "picture/inset.hpp"
#include "picture/key.hpp"
#include "picture/png_writer.hpp"
#include "picture/raster.hpp"

namespace activedisks {

void draw_picture(std::ostream& png, const Snapshot& snapshot, const PictureOptions& options,
                  const Snapshot* earlier, HueMemory* memory) {
  const View view(snapshot, options);
  const DiskColours colours = colour_disks(snapshot, options, earlier, memory);
  Raster raster(view, snapshot, colours.by_disk);
  const Key key(view, options.colouring, colours.full_scale);
  auto inset = options.inset ? Inset::of(view, snapshot, colours.by_disk) : std::nullopt;
  const ScaleBar bar(view);
  const ClockFace clock(snapshot.time, label_unit(view));
  write_png(png, view.width(), view.height(), [&](int y, std::span<Rgb> row) {
    allow_interruption();
    raster.draw_row(y, row);
    if (inset) inset->draw_over(y, row);
    if (inset || options.scale_bar) bar.draw_over(y, row);
    if (options.clock) clock.draw_over(y, row);
    key.draw_over(y, row);
  });
}

void write_picture(const std::filesystem::path& png, const Snapshot& snapshot,
                   const PictureOptions& options, const Snapshot* earlier) {
  write_atomically(png, [&](std::ostream& out) { draw_picture(out, snapshot, options, earlier); });
}

}  // namespace activedisks
