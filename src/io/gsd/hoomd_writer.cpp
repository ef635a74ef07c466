#include <algorithm>
#include <cmath>
#include <cstring>

#include "activedisks/files.hpp"
#include "io/atomic_file.hpp"
#include "io/gsd/chunk_reader.hpp"
#include "io/gsd/chunk_writer.hpp"
#include "io/gsd/hoomd_schema.hpp"
#include "io/writers.hpp"

namespace activedisks {
namespace gsd {
namespace {

/// A chunk with one row, `make_row(item)`, for each item.
template <class Item, class MakeRow>
Chunk chunk_of(std::string_view name, Type type, std::span<const Item> items, MakeRow make_row) {
  using Row = decltype(make_row(items[0]));
  const auto fill = [=](std::uint64_t first_row, std::span<std::byte> rows) {
    for (std::size_t i = 0; i < rows.size() / sizeof(Row); ++i) {
      const Row row = make_row(items[first_row + i]);
      std::memcpy(&rows[i * sizeof(Row)], &row, sizeof(Row));
    }
  };
  return {name, type, items.size(), static_cast<std::uint32_t>(sizeof(Row) / size_of(type)), fill};
}

/// A chunk that is `values` as they lie in memory. They must outlive it.
Chunk verbatim(std::string_view name, Type type, std::span<const std::byte> values,
               std::uint32_t columns = 1) {
  const std::size_t row_bytes = columns * size_of(type);
  const auto fill = [=](std::uint64_t first_row, std::span<std::byte> rows) {
    std::memcpy(rows.data(), &values[first_row * row_bytes], rows.size());
  };
  return {name, type, values.size() / row_bytes, columns, fill};
}

template <class T>
Chunk constant(std::string_view name, Type type, const T& values) {
  return verbatim(name, type, std::as_bytes(std::span(&values, 1)));
}

/// A row for each text, padded with at least one zero.
Chunk string_rows(std::string_view name, const std::vector<std::string>& texts) {
  const std::size_t width = std::ranges::max(texts, {}, &std::string::size).size() + 1;
  std::string block;
  for (const std::string& text : texts) block += text + std::string(width - text.size(), '\0');
  const auto fill = [=](std::uint64_t first_row, std::span<std::byte> rows) {
    std::memcpy(rows.data(), &block[first_row * width], rows.size());
  };
  return {name, Type::i8, texts.size(), static_cast<std::uint32_t>(width), fill};
}

/// The shape of a type is that of its first disk.
std::vector<std::string> type_shapes(const Snapshot& snapshot) {
  std::vector<std::string> shapes;
  for (const Species species : {Species::a, Species::b}) {
    const std::size_t first =
        std::ranges::find(snapshot.species, species) - snapshot.species.begin();
    const double size = snapshot.diameter_of(first < snapshot.positions.size() ? first : 0);
    shapes.push_back(fmt::format(R"({{"type": "Sphere", "diameter": {}}})",
                                 size == 1 ? "1.0" : fmt::format("{}", size)));
    if (snapshot.species.empty()) break;
  }
  return shapes;
}

/// The rotation about z that turns the x axis to `step`. Square roots, unlike sines, give the same
/// bits on every machine.
std::array<float, 4> quaternion_towards(Vec2 step) {
  const double length = std::sqrt(dot(step, step));
  const double cosine = length > 0 ? std::clamp(step.x / length, -1.0, 1.0) : 1;
  return {static_cast<float>(std::sqrt((1 + cosine) / 2)), 0, 0,
          static_cast<float>(std::copysign(std::sqrt((1 - cosine) / 2), step.y))};
}

void append_frame(ChunkWriter& writer, const Snapshot& snapshot, ClusterIds clusters) {
  const std::span positions = snapshot.positions;
  const std::span steps = snapshot.steps;
  const std::span diameters = snapshot.diameters;
  const Box box = snapshot.sides();
  const std::array<float, 6> hoomd_box{static_cast<float>(box.x), static_cast<float>(box.y)};
  const std::array exact_box{box.x, box.y};
  using Names = std::vector<std::string>;
  const auto disks = static_cast<std::uint32_t>(positions.size());
  const std::uint8_t dimensions = 2;
  const std::uint8_t unwrapped = snapshot.unwrapped ? 1 : 0;
  const auto position = [box](Vec2 r) {
    return std::array{centre(r.x, box.x).position, centre(r.y, box.y).position, 0.0F};
  };
  const auto image = [box](Vec2 r) {
    return std::array{centre(r.x, box.x).image, centre(r.y, box.y).image, 0};
  };
  const auto velocity = [](Vec2 step) {
    return std::array{static_cast<float>(step.x), static_cast<float>(step.y), 0.0F};
  };

  std::vector<Chunk> chunks{
      constant(chunk_name::time, Type::u64, snapshot.time),
      constant(chunk_name::dimensions, Type::u8, dimensions),
      constant(chunk_name::box, Type::f32, hoomd_box),
      constant(chunk_name::disks, Type::u32, disks),
      string_rows(chunk_name::types, snapshot.species.empty() ? Names{"A"} : Names{"A", "B"}),
      string_rows(chunk_name::shapes, type_shapes(snapshot)),
      chunk_of(chunk_name::position, Type::f32, positions, position),
      chunk_of(chunk_name::image, Type::i32, positions, image),
      verbatim(chunk_name::exact_box, Type::f64,
               std::as_bytes(std::span(exact_box).first(box.is_square() ? 1 : 2))),
      constant(chunk_name::unwrapped, Type::u8, unwrapped),
      verbatim(chunk_name::exact_position, Type::f64, std::as_bytes(positions), 2)};
  if (!steps.empty()) {
    chunks.push_back(chunk_of(chunk_name::velocity, Type::f32, steps, velocity));
    chunks.push_back(chunk_of(chunk_name::orientation, Type::f32, steps, quaternion_towards));
    chunks.push_back(verbatim(chunk_name::exact_step, Type::f64, std::as_bytes(steps), 2));
  }
  if (!clusters.empty()) {
    chunks.push_back(verbatim(chunk_name::cluster, Type::u32, std::as_bytes(clusters)));
  }
  if (!snapshot.species.empty()) {
    chunks.push_back(chunk_of(chunk_name::type_id, Type::u32, std::span(snapshot.species),
                              [](Species species) { return static_cast<std::uint32_t>(species); }));
  }
  if (!diameters.empty()) {
    chunks.push_back(chunk_of(chunk_name::diameter, Type::f32, diameters,
                              [](double size) { return static_cast<float>(size); }));
    chunks.push_back(verbatim(chunk_name::exact_diameter, Type::f64, std::as_bytes(diameters)));
  }
  const Environment& around = snapshot.environment;
  const std::array forces{around.force.x, around.force.y, around.trap, around.response};
  if (around.has_forces()) chunks.push_back(constant(chunk_name::forces, Type::f64, forces));
  if (around.has_walls()) chunks.push_back(constant(chunk_name::walls, Type::u8, around.walls));
  if (!around.obstacles.empty())
    chunks.push_back(
        verbatim(chunk_name::obstacles, Type::f64, std::as_bytes(around.obstacles.list()), 5));
  writer.append(chunks);
}

}  // namespace
}  // namespace gsd

void write_gsd(const std::filesystem::path& path, const Snapshot& snapshot, ClusterIds clusters) {
  replace_atomically(path, [&](File& file) {
    gsd::ChunkWriter::format(file);
    gsd::ChunkWriter writer(file);
    gsd::append_frame(writer, snapshot, clusters);
  });
}

struct TrajectoryWriter::State {
  explicit State(const std::filesystem::path& path) : file(File::for_updating(path)) {}

  File file;
  gsd::ChunkWriter writer{file};
};

TrajectoryWriter::TrajectoryWriter(const std::filesystem::path& file,
                                   std::uint64_t frames_to_keep) {
  if (frames_to_keep == 0) replace_atomically(file, gsd::ChunkWriter::format);
  if (!exists(file)) throw InputError(file.string() + ": the trajectory to extend is missing");
  state_ = std::make_unique<State>(file);
  if (frames_to_keep > 0) state_->writer.rewind_to(frames_to_keep);
}

TrajectoryWriter::TrajectoryWriter(TrajectoryWriter&&) noexcept = default;
TrajectoryWriter& TrajectoryWriter::operator=(TrajectoryWriter&&) noexcept = default;
TrajectoryWriter::~TrajectoryWriter() = default;

void TrajectoryWriter::append(const Snapshot& snapshot, ClusterIds cluster_ids) {
  check_writable(snapshot, cluster_ids);
  gsd::append_frame(state_->writer, snapshot, cluster_ids);
}

void TrajectoryWriter::sync() { state_->file.sync(); }

std::uint64_t TrajectoryWriter::frames() const { return state_->writer.frames(); }

std::uint64_t count_trajectory_frames(const std::filesystem::path& file) {
  return gsd::ChunkReader(file).frames();
}

}  // namespace activedisks
