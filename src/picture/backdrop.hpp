#pragma once

#include <optional>
#include <span>

#include "model/solids.hpp"
#include "picture/view.hpp"

namespace activedisks {

/// What lies behind the disks: the paper, the walls and the obstacles.
class Backdrop {
 public:
  Backdrop(const View& view, const Snapshot& snapshot);

  void draw_row(int y, std::span<Rgb> pixels) const;

 private:
  View view_;
  /// Solids are drawn thicker by this many diameters, so that a line with no width shows.
  double outline_;
  std::optional<Solids> solids_;
};

}  // namespace activedisks
