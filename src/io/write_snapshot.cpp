#include <stdexcept>

#include "io/frame_source.hpp"
#include "io/writers.hpp"

namespace activedisks {

void check_writable(const Snapshot& snapshot, ClusterIds clusters) {
  const auto fits = [&](std::size_t size) {
    return size == 0 || size == snapshot.positions.size();
  };
  const auto all_finite = [](const std::vector<Vec2>& vectors) {
    return std::ranges::all_of(vectors,
                               [](Vec2 v) { return std::isfinite(v.x) && std::isfinite(v.y); });
  };
  if (!fits(snapshot.steps.size()) || !fits(clusters.size())) {
    throw std::invalid_argument("step vectors and cluster ids must be one for each disk, or none");
  }
  snapshot.check_kinds();
  if (!is_box(snapshot.sides()) || !all_finite(snapshot.positions) || !all_finite(snapshot.steps)) {
    throw std::invalid_argument("a snapshot needs a positive box and finite coordinates");
  }
}

void write_snapshot(const std::filesystem::path& file, const Snapshot& snapshot,
                    ClusterIds cluster_ids) {
  const auto format = format_by_extension(file);
  if (!format) refuse_file(file, "the name must end in .gsd, .xyz, .lammpstrj or .csv");
  check_writable(snapshot, cluster_ids);
  // In the order of Format. No extension names a LAMMPS data file.
  constexpr std::array writers{write_gsd, write_xyz, write_lammps, write_lammps, write_csv};
  writers[static_cast<int>(*format)](file, snapshot, cluster_ids);
}

}  // namespace activedisks
