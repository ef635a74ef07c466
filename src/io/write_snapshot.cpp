#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "activedisks/files.hpp"
#include "io/format.hpp"
#include "io/frame_source.hpp"
#include "io/writers.hpp"

namespace activedisks {

void check_writable(const Snapshot& snapshot, ClusterIds clusters) {
  const auto fits = [&](std::size_t size) {
    return size == 0 || size == snapshot.positions.size();
  };
  const auto all_finite = [](const std::vector<Vec2>& vectors) {
    return std::all_of(vectors.begin(), vectors.end(),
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
  if (!format) {
    throw InputError(file.string() + ": the name must end in .gsd, .xyz, .lammpstrj or .csv");
  }
  check_writable(snapshot, cluster_ids);
  switch (*format) {
    case Format::gsd:
      return write_gsd(file, snapshot, cluster_ids);
    case Format::xyz:
      return write_xyz(file, snapshot, cluster_ids);
    case Format::lammps:
    case Format::lammps_data:
      return write_lammps(file, snapshot, cluster_ids);
    case Format::csv:
      return write_csv(file, snapshot, cluster_ids);
  }
}

}  // namespace activedisks
