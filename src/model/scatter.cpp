// Disks go in from the bottom of the box to the top, which keeps the work in the cache. Several
// passes keep the density nearly even meanwhile.
//
// Threads fill the strips of a pass side by side, and leave a seam empty at the top of each. The
// seams are then filled in order. A disk just above one may have taken a place that was not free by
// rights, so it chooses again, and so do those above any disk that changes its place. The outcome
// is exactly that of placing the disks one by one.

#include "model/scatter.hpp"

#include <algorithm>
#include <utility>

#include "model/disk_grid.hpp"
#include "model/interruption.hpp"
#include "model/radix_sort.hpp"

namespace activedisks {
namespace {

std::int64_t coordinate(std::uint64_t bits, std::int64_t box) {
  return static_cast<std::int64_t>(unit_interval(bits) * static_cast<double>(box));
}

/// Some disks of one species, and their rows, which rise with their ids.
struct InsertionPass {
  Range ids;
  std::vector<std::uint64_t> rows;

  static InsertionPass draw(Range ids, Dice dice, std::int64_t height) {
    std::vector<std::uint64_t> rows;
    rows.reserve(ids.size());
    for (std::size_t disk = ids.begin; disk < ids.end; ++disk)
      rows.push_back(coordinate(dice.roll(Stream::initial_rows, disk).low(), height));
    radix_sort(rows);
    return {ids, std::move(rows)};
  }

  std::int64_t row(std::size_t disk) const {
    return static_cast<std::int64_t>(rows[disk - ids.begin]);
  }
  std::size_t first_from(std::int64_t height) const {
    const auto least = static_cast<std::uint64_t>(std::max<std::int64_t>(height, 0));
    return ids.begin + (std::ranges::lower_bound(rows, least) - rows.begin());
  }
};

class Scatterer {
 public:
  Scatterer(State& state, Dice dice)
      : positions_(state.positions),
        box_(state.system.sides()),
        reach_(band + state.system.species().widest_contact()),
        interacting_(state.system.parameters.interacting()),
        dice_(dice),
        grid_(state.system),
        is_crowded_(positions_.size()) {}

  void make(const InsertionPass& pass, std::size_t strips) {
    // A strip's thread looks no further than this above its disks' rows.
    const std::int64_t seam_height = lookahead + 2 * grid_.bin_height();
    const auto first_of = [&](std::size_t strip, std::int64_t lowered_by = 0) {
      return pass.first_from(static_cast<std::int64_t>((box_.y + 1) * strip / strips) - lowered_by);
    };
    const auto seam_of = [&](std::size_t strip) {
      return std::max(first_of(strip), first_of(strip + 1, seam_height));
    };
    run_tasks(strips, positions_.size(), [&](std::size_t strip) {
      insert(pass, {first_of(strip), seam_of(strip)});
    });
    std::int64_t unsure_below = 0;
    for (std::size_t strip = 0; strip < strips; ++strip) {
      const Range seam{seam_of(strip), first_of(strip + 1)};
      unsure_below = choose_again(pass, {first_of(strip), seam.begin}, unsure_below);
      insert(pass, seam);
      if (seam.size() > 0) unsure_below = pass.row(seam.end - 1) + reach_;
    }
  }

  std::vector<std::uint32_t> crowded() const {
    std::vector<std::uint32_t> disks;
    for (std::uint32_t disk = 0; disk < is_crowded_.size(); ++disk) {
      if (is_crowded_[disk] != 0) disks.push_back(disk);
    }
    return disks;
  }

 private:
  /// How far above its row a disk may land, and how far the grid is prefetched.
  static constexpr std::uint32_t band = 8 * diameter;
  static constexpr std::int64_t lookahead = band + band / 2;

  void insert(const InsertionPass& pass, Range disks) {
    if (disks.size() == 0) return;
    for (std::uint32_t disk = disks.begin; disk < disks.end; ++disk)
      positions_[disk] = attempt_of(pass, disk, 0);
    std::int64_t fetched = pass.row(disks.begin);
    for (std::uint32_t disk = disks.begin; disk < disks.end; ++disk) {
      const std::int64_t ahead = pass.row(disk) + lookahead;
      grid_.prefetch(std::exchange(fetched, ahead), ahead);
      find_room(pass, disk);
      grid_.insert(disk, positions_[disk]);
    }
  }

  /// For the disks whose rows are below a height, which rises with each change. Returns the height.
  std::int64_t choose_again(const InsertionPass& pass, Range disks, std::int64_t height) {
    for (std::uint32_t disk = disks.begin; disk < disks.end && pass.row(disk) < height; ++disk) {
      const Position first_choice = std::exchange(positions_[disk], attempt_of(pass, disk, 0));
      find_room(pass, disk);
      if (positions_[disk] == first_choice) continue;
      grid_.move(disk, positions_[disk]);
      height = pass.row(disk) + reach_;
    }
    return height;
  }

  /// Makes the disk's further attempts, until one fits.
  void find_room(const InsertionPass& pass, std::uint32_t disk) {
    allow_interruption(disk);
    const auto came_before = [&](std::uint32_t other, Position) {
      return other < disk || other >= pass.ids.end;
    };
    std::uint32_t failed = 0;
    while (interacting_ && grid_.any_overlap(positions_[disk], disk, came_before) &&
           ++failed < insertion_attempts) {
      positions_[disk] = attempt_of(pass, disk, failed);
    }
    is_crowded_[disk] = failed == insertion_attempts ? 1 : 0;
  }

  Position attempt_of(const InsertionPass& pass, std::uint32_t disk, std::uint32_t number) const {
    const Words words = dice_.roll(Stream::initial_positions, disk, number);
    return grid_.wrapped({coordinate(words.low(), box_.x), pass.row(disk) + below(words.c, band)});
  }

  std::vector<Position>& positions_;
  TickBox box_;
  /// A disk can be in the way of those whose rows are less than this above its own.
  std::int64_t reach_;
  bool interacting_;
  Dice dice_;
  DiskGrid grid_;
  std::vector<std::uint8_t> is_crowded_;
};

}  // namespace

std::array<Range, 2> ids_by_species(const Parameters& parameters) {
  const std::uint64_t first_b = parameters.disks - parameters.disks_b();
  return {{{0, first_b}, {first_b, parameters.disks}}};
}

std::vector<std::uint32_t> scatter(State& state, Dice dice, std::size_t strips) {
  constexpr std::size_t passes_for_each_species = 6;
  const std::array<Range, 2> species = ids_by_species(state.system.parameters);
  // The species take turns.
  std::array<InsertionPass, 2 * passes_for_each_species> passes;
  run_tasks(passes.size(), state.positions.size(), [&](std::size_t k) {
    const Range all = species[k % 2];
    const Range part = share(all.size(), k / 2, passes_for_each_species);
    passes[k] = InsertionPass::draw({all.begin + part.begin, all.begin + part.end}, dice,
                                    state.system.sides().y);
  });
  Scatterer scatterer(state, dice);
  for (InsertionPass& pass : passes) scatterer.make(std::exchange(pass, {}), strips);
  return scatterer.crowded();
}

}  // namespace activedisks
