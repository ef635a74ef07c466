// Numbers are printed with the fewest digits that read back to the same double. A wrapped position
// plus its image does not always give that double back, so unwrapped positions are written too.

#include <algorithm>
#include <array>
#include <charconv>

#include "io/atomic_file.hpp"
#include "io/writers.hpp"
#include "model/interruption.hpp"

namespace activedisks {
namespace {

class RowPrinter {
 public:
  RowPrinter(std::ostream& out, char separator) : out_(out), separator_(separator) {}

  template <class... Values>
  void add(Values... values) {
    (add_one(values), ...);
  }

  void end_row() {
    end_[-1] = '\n';
    out_.write(row_.data(), end_ - row_.data());
    end_ = row_.data();
  }

 private:
  template <class Number>
  void add_one(Number value) {
    constexpr int longest_number = 32;
    end_ = std::to_chars(end_, end_ + longest_number, value).ptr;
    *end_++ = separator_;
  }

  void add_one(Vec2 v) { add(v.x, v.y); }

  void add_one(char letter) {
    *end_++ = letter;
    *end_++ = separator_;
  }

  std::ostream& out_;
  char separator_;
  std::array<char, 1024> row_{};
  char* end_ = row_.data();
};

/// An integer, because 100000 as a double would be printed 1e+05.
std::int64_t image_flag(double x, double box) {
  return static_cast<std::int64_t>(std::clamp(image_of(x, box), -1e18, 1e18));
}

const char* only_if(bool condition, const char* text) { return condition ? text : ""; }

/// The columns that XYZ and LAMMPS files share, after the first.
void add_disk_in_space(RowPrinter& row, const Snapshot& snapshot, ClusterIds clusters,
                       std::size_t disk) {
  const Vec2 r = snapshot.positions[disk];
  const Box box = snapshot.sides();
  row.add(wrap(r, box), 0, snapshot.diameter_of(disk) / 2);
  if (snapshot.unwrapped) {
    row.add(image_flag(r.x, box.x), image_flag(r.y, box.y), 0, r, 0);
  }
  if (!snapshot.steps.empty()) row.add(snapshot.steps[disk], 0);
  if (!clusters.empty()) row.add(clusters[disk]);
  row.end_row();
}

void add_csv_row(RowPrinter& row, const Snapshot& snapshot, ClusterIds clusters, std::size_t disk) {
  const Box box = snapshot.sides();
  row.add(disk, wrap(snapshot.positions[disk], box));
  if (snapshot.unwrapped) row.add(snapshot.positions[disk]);
  if (!snapshot.steps.empty()) row.add(snapshot.steps[disk]);
  if (!clusters.empty()) row.add(clusters[disk]);
  if (!snapshot.species.empty()) row.add(snapshot.species[disk] == Species::a ? 'A' : 'B');
  if (!snapshot.diameters.empty()) row.add(snapshot.diameters[disk]);
  row.add(snapshot.time, box.x);
  if (!box.is_square()) row.add(box.y);
  row.end_row();
}

}  // namespace

void write_xyz(const std::filesystem::path& path, const Snapshot& snapshot, ClusterIds clusters) {
  const Periodicity repeats = snapshot.environment.periodic();
  write_atomically(path, [&](std::ostream& out) {
    out << fmt::format("{0}\nLattice=\"{1} 0 0 0 {2} 0 0 0 1\" ", snapshot.positions.size(),
                       snapshot.sides().x, snapshot.sides().y)
        << "Properties=species:S:1:pos:R:3:radius:R:1"
        << only_if(snapshot.unwrapped, ":map_shift:I:3:unwrapped:R:3")
        << only_if(!snapshot.steps.empty(), ":velo:R:3")
        << only_if(!clusters.empty(), ":cluster:I:1")
        << fmt::format(" pbc=\"{} {} F\" Time={}\n", repeats.x ? 'T' : 'F', repeats.y ? 'T' : 'F',
                       snapshot.time);
    RowPrinter row(out, ' ');
    for (std::size_t disk = 0; disk < snapshot.positions.size(); ++disk) {
      allow_interruption(disk);
      // Other programs want an element's symbol, and X is the one for none.
      row.add(snapshot.species_of(disk) == Species::a ? 'X' : 'B');
      add_disk_in_space(row, snapshot, clusters, disk);
    }
  });
}

void write_lammps(const std::filesystem::path& path, const Snapshot& snapshot,
                  ClusterIds clusters) {
  const Periodicity repeats = snapshot.environment.periodic();
  write_atomically(path, [&](std::ostream& out) {
    out << fmt::format("ITEM: TIMESTEP\n{}\nITEM: NUMBER OF ATOMS\n{}\n", snapshot.time,
                       snapshot.positions.size())
        << fmt::format("ITEM: BOX BOUNDS {} {} pp\n0 {}\n0 {}\n-0.5 0.5\n", repeats.x ? "pp" : "ff",
                       repeats.y ? "pp" : "ff", snapshot.sides().x, snapshot.sides().y)
        << "ITEM: ATOMS id type x y z radius" << only_if(snapshot.unwrapped, " ix iy iz xu yu zu")
        << only_if(!snapshot.steps.empty(), " vx vy vz") << only_if(!clusters.empty(), " cluster")
        << '\n';
    RowPrinter row(out, ' ');
    for (std::size_t disk = 0; disk < snapshot.positions.size(); ++disk) {
      allow_interruption(disk);
      row.add(disk + 1, snapshot.species_of(disk) == Species::a ? 1 : 2);
      add_disk_in_space(row, snapshot, clusters, disk);
    }
  });
}

void write_csv(const std::filesystem::path& path, const Snapshot& snapshot, ClusterIds clusters) {
  write_atomically(path, [&](std::ostream& out) {
    out << "id,x,y" << only_if(snapshot.unwrapped, ",xu,yu")
        << only_if(!snapshot.steps.empty(), ",step_x,step_y")
        << only_if(!clusters.empty(), ",cluster") << only_if(!snapshot.species.empty(), ",type")
        << only_if(!snapshot.diameters.empty(), ",diameter")
        << (snapshot.sides().is_square() ? ",time,box\n" : ",time,box_x,box_y\n");
    RowPrinter row(out, ',');
    for (std::size_t disk = 0; disk < snapshot.positions.size(); ++disk) {
      allow_interruption(disk);
      add_csv_row(row, snapshot, clusters, disk);
    }
  });
}

}  // namespace activedisks
