#include <cstring>

#include "io/frame_source.hpp"
#include "io/gsd/chunk_reader.hpp"
#include "io/gsd/hoomd_schema.hpp"
#include "io/text/comment.hpp"
#include "io/text/fields.hpp"

namespace activedisks {
namespace gsd {
namespace {

template <class T>
void widen_as(std::span<const std::byte> bytes, std::span<double> values) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    T value;
    std::memcpy(&value, &bytes[i * sizeof(T)], sizeof(T));
    values[i] = static_cast<double>(value);
  }
}

/// Programs stray from the types that the schema asks for, so any type of number will do.
void widen(Type type, std::span<const std::byte> bytes, std::span<double> values) {
  constexpr std::array by_type{
      widen_as<std::uint8_t>,  widen_as<std::uint16_t>, widen_as<std::uint32_t>,
      widen_as<std::uint64_t>, widen_as<std::int8_t>,   widen_as<std::int16_t>,
      widen_as<std::int32_t>,  widen_as<std::int64_t>,  widen_as<float>,
      widen_as<double>,        widen_as<std::int8_t>};
  by_type[static_cast<std::size_t>(type) - 1](bytes, values);
}

/// From a row of `type_shapes`, such as {"type": "Sphere", "diameter": 2.0}.
std::optional<double> sphere_diameter(std::string shape) {
  std::erase_if(shape, [](char c) { return c == '"' || c == '{' || c == '}' || c == '\0'; });
  std::ranges::replace(shape, ',', ' ');
  if (comment_value(shape, "type") != "Sphere") return std::nullopt;
  return parse_decimal(comment_value(shape, "diameter").value_or(""));
}

/// One frame in the hoomd schema. A chunk that it lacks comes from frame 0, if that has as many
/// disks, and otherwise has a default value.
class HoomdFrame {
 public:
  HoomdFrame(const ChunkReader& file, std::uint64_t number)
      : file_(file), number_(number), own_(file.entries_of(number)), first_(file.entries_of(0)) {}

  bool is_empty() const { return scalar(chunk_name::disks) < 1; }

  Stamp::Value step() const {
    if (!file_.holds(chunk_name::time)) return std::nullopt;
    auto time = static_cast<std::uint64_t>(std::clamp(scalar(chunk_name::time), 0.0, 1e19));
    const auto entry = find(chunk_name::time);
    if (entry && entry->type == Type::u64) file_.read(*entry, 0, bytes_in(time));  // Past 2^53.
    return time;
  }

  StoredFrame read(ReadContext& context) {
    read_disk_count();
    step();  // A fault in it ends the survey, and is told here.
    StoredFrame frame{.sizes_from = "particles/diameter", .unwrapping_from = "image flags"};
    Snapshot& snapshot = frame.snapshot;
    snapshot.set_sides(read_box(context));
    const bool has_flag = find(chunk_name::unwrapped).has_value();
    const bool flagged_wrapped = has_flag && scalar(chunk_name::unwrapped) == 0;
    // All-zero images are left out of a frame, so they are real if any frame has the chunk.
    snapshot.unwrapped = file_.holds(chunk_name::image) && !flagged_wrapped;

    frame.ours = read_exact_positions(snapshot) && has_flag;
    if (frame.ours) {
      snapshot.unwrapped = !flagged_wrapped;
      snapshot.set_environment(read_environment(snapshot.sides()));
    }
    if (snapshot.positions.empty())
      frame.resolution =
          read_rounded_positions(snapshot, is_chosen(context.choices, Role::z, "none"));
    read_directions(frame);
    snapshot.diameters = read_diameters();
    for_each_row(chunk_name::type_id, 1, [&](auto, const double* type) {
      frame.types.push_back(static_cast<std::uint32_t>(std::clamp(*type, 0.0, 1e9)));
    });
    if (!frame.ours) read_shapes(frame, context);
    if (is_chosen(context.choices, Role::type, "none")) frame.types.clear();
    return frame;
  }

 private:
  template <class... Values>
  [[noreturn]] void fail(fmt::format_string<Values...> cause, Values&&... values) const {
    refuse_file(file_.path(), "frame {}: {}", number_,
                fmt::format(cause, std::forward<Values>(values)...));
  }

  std::optional<Entry> find(std::string_view name) const {
    const auto own = file_.find(own_, name);
    return own ? own : file_.find(first_, name);
  }

  /// A chunk with a row for each disk.
  std::optional<Entry> find_rows(std::string_view name, std::uint32_t columns) const {
    const auto entry = find(name);
    if (!entry || (entry->rows == disks_ && entry->columns == columns)) return entry;
    const bool optional =
        name.starts_with("log/") || (entry->frame != number_ && name != chunk_name::position);
    if (optional) return std::nullopt;
    fail("{} is {} by {}, but particles/N claims {} disks", name, entry->rows, entry->columns,
         disks_);
  }

  /// Calls `visit(disk, values)`. False if the chunk is absent.
  template <class Visit>
  bool for_each_row(std::string_view name, std::uint32_t columns, Visit visit) const {
    constexpr std::uint64_t block_rows = 4096;
    const auto entry = find_rows(name, columns);
    for (std::uint64_t first = 0; entry && first < disks_; first += block_rows) {
      const std::uint64_t rows = std::min(block_rows, disks_ - first);
      const std::vector<double> values = read_rows(name, *entry, first, rows);
      for (std::uint64_t row = 0; row < rows; ++row) visit(first + row, &values[row * columns]);
    }
    return entry.has_value();
  }

  std::vector<double> read_rows(std::string_view name, const Entry& entry, std::uint64_t first,
                                std::uint64_t rows) const {
    std::vector<std::byte> bytes(rows * entry.row_bytes());
    file_.read(entry, first, bytes);
    std::vector<double> values(rows * entry.columns);
    widen(entry.type, bytes, values);
    for (const double& value : values) {
      if (std::isfinite(value)) continue;
      fail("row {} of {} is not finite", first + (&value - values.data()) / entry.columns, name);
    }
    return values;
  }

  /// Empty if the chunk is absent.
  std::vector<double> values_of(std::string_view name, std::uint64_t count) const {
    const auto entry = find(name);
    if (!entry) return {};
    if (entry->rows * entry->columns != count) fail("{} has the wrong size", name);
    return read_rows(name, *entry, 0, entry->rows);
  }

  double scalar(std::string_view name) const {
    const std::vector<double> values = values_of(name, 1);
    return values.empty() ? 0 : values[0];
  }

  void read_disk_count() {
    disks_ = static_cast<std::uint64_t>(std::clamp(scalar(chunk_name::disks), 0.0, 1e18));
    if (const auto problem = disk_count_problem(disks_)) fail("{}", *problem);
    // A lone disk at the centre has the default position, which is not stored.
    if (!find_rows(chunk_name::position, 3) && disks_ > 1) {
      fail("particles/N claims {} disks, but there are no positions", disks_);
    }
  }

  Box read_box(ReadContext& context) const {
    const std::vector<double> box = values_of(chunk_name::box, 6);
    if (box.empty()) fail("there is no box");
    // The schema gives each tilt as a slope.
    const double tilt =
        std::abs(box[3] * box[1]) + (std::abs(box[4]) + std::abs(box[5])) * std::abs(box[2]);
    if (const auto problem = box_problem({box[0], box[1]}, tilt, context)) fail("{}", *problem);
    const auto logged = find(chunk_name::exact_box);
    const auto exact = values_of(chunk_name::exact_box, logged && logged->rows == 2 ? 2 : 1);
    const bool current = !exact.empty() && static_cast<float>(exact.front()) == box[0] &&
                         static_cast<float>(exact.back()) == box[1];
    return current ? Box{exact.front(), exact.back()} : squared_up({box[0], box[1]});
  }

  /// Another program may have moved the disks and kept our log. So the logged positions count only
  /// if writing them again would give the file's own positions and images.
  bool read_exact_positions(Snapshot& snapshot) const {
    std::vector<Vec2> exact = read_vectors(chunk_name::exact_position, 2);
    if (exact.empty()) return false;
    bool current = true;
    const auto compare = [&](std::string_view name, auto member) {
      const auto check = [&](std::size_t disk, const double* stored) {
        current = current && centre(exact[disk].x, snapshot.sides().x).*member == stored[0] &&
                  centre(exact[disk].y, snapshot.sides().y).*member == stored[1] && stored[2] == 0;
      };
      if (for_each_row(name, 3, check)) return;
      const std::array<double, 3> by_default{};
      for (std::size_t disk = 0; disk < disks_; ++disk) check(disk, by_default.data());
    };
    compare(chunk_name::position, &CentredCoordinate::position);
    compare(chunk_name::image, &CentredCoordinate::image);
    if (current) snapshot.positions = std::move(exact);
    return current;
  }

  Environment read_environment(Box box) const {
    Environment around;
    const double walls = scalar(chunk_name::walls);
    if (!(walls >= 0 && walls < static_cast<double>(wall_names().size())))
      fail("{} is {}, which stands for no walls", chunk_name::walls, walls);
    around.walls = static_cast<Walls>(static_cast<int>(walls));
    if (around.walls == Walls::circle && !box.is_square()) fail("a round wall needs a square box");
    if (const std::vector<double> f = values_of(chunk_name::forces, 4); !f.empty()) {
      around.force = {f[0], f[1]};
      around.trap = f[2];
      around.response = f[3];
    }
    const auto entry = find(chunk_name::obstacles);
    if (!entry) return around;
    const std::vector<double> rows = values_of(chunk_name::obstacles, 5 * entry->rows);
    std::vector<Obstacle> list;
    for (std::size_t k = 0; k < rows.size(); k += 5)
      list.push_back({{rows[k], rows[k + 1]}, {rows[k + 2], rows[k + 3]}, rows[k + 4]});
    around.obstacles = Obstacles(std::move(list));
    return around;
  }

  /// Returns their resolution.
  double read_rounded_positions(Snapshot& snapshot, bool ignore_z) const {
    const Box box = snapshot.sides();
    snapshot.positions.assign(disks_, {box.x / 2, box.y / 2});
    Extent heights;
    const double side = box.longer();
    double reach = side / 2;
    bool single = true;
    for_each_row(chunk_name::position, 3, [&](std::size_t disk, const double* r) {
      snapshot.positions[disk] += {r[0], r[1]};
      reach = std::max({reach, std::abs(r[0]), std::abs(r[1])});
      single = single && static_cast<float>(r[0]) == r[0] && static_cast<float>(r[1]) == r[1];
      if (!ignore_z) heights.add(r[2]);
    });
    if (const auto problem = height_problem(heights, box)) fail("{}", *problem);
    for_each_row(chunk_name::image, 3, [&](std::size_t disk, const double* image) {
      snapshot.positions[disk] += box.times(Vec2{image[0], image[1]});
    });
    // Across the boundary, each disk of a pair bears half the rounding of the box as well.
    constexpr double rounding = 0x1p-24;
    return rounding * ((single ? reach : 0) + (static_cast<float>(side) == side ? side / 2 : 0));
  }

  void read_directions(StoredFrame& frame) const {
    std::vector<Vec2> velocities = read_vectors(chunk_name::velocity, 3);
    std::vector<Vec2> exact = read_vectors(chunk_name::exact_step, 2);
    const bool current =
        std::equal(exact.begin(), exact.end(), velocities.begin(), velocities.end(),
                   [](Vec2 a, Vec2 b) { return vector_cast<float>(a) == vector_cast<float>(b); });
    frame.snapshot.steps = std::move(current ? exact : velocities);
    // Our own orientations only repeat the step vectors.
    if (find(chunk_name::exact_step)) return;
    for_each_row(chunk_name::orientation, 4, [&](auto, const double* q) {
      frame.orientations.push_back(turned_axis(q[0], q[1], q[2], q[3]));
    });
    const auto is_default = [](Vec2 axis) { return axis == Vec2{1, 0}; };
    if (std::ranges::all_of(frame.orientations, is_default)) frame.orientations.clear();
  }

  /// Hard-particle Monte Carlo gives sizes by type, and leaves the diameters at their default.
  void read_shapes(StoredFrame& frame, ReadContext& context) const {
    std::vector<double>& sizes = frame.snapshot.diameters;
    auto entry = find(chunk_name::logged_shapes);
    if (!entry) entry = find(chunk_name::shapes);
    if (!entry || std::ranges::any_of(sizes, [](double size) { return size != 1; })) return;
    std::vector<std::optional<double>> by_type;
    for (std::uint64_t type = 0; type < std::min<std::uint64_t>(entry->rows, 1 << 16); ++type) {
      std::string shape(entry->row_bytes(), '\0');
      file_.read(*entry, type, std::as_writable_bytes(std::span(shape)));
      if (shape.find("type") == std::string::npos) return;
      by_type.push_back(sphere_diameter(shape));
    }
    std::vector<double> found;
    for (std::size_t disk = 0; disk < disks_; ++disk) {
      const std::uint32_t type = frame.types.empty() ? 0 : frame.types[disk];
      if (type >= by_type.size() || !by_type[type]) {
        return context.warn(
            "type_shapes has a shape that is no disk, so sizes are unknown; give --diameter");
      }
      found.push_back(*by_type[type]);
    }
    sizes = std::move(found);
    frame.sizes_from = "type_shapes";
  }

  std::vector<double> read_diameters() const {
    std::vector<double> sizes;
    for_each_row(chunk_name::diameter, 1, [&](auto, const double* d) { sizes.push_back(*d); });
    for_each_row(chunk_name::exact_diameter, 1, [&](std::size_t disk, const double* d) {
      if (disk < sizes.size() && static_cast<float>(*d) == sizes[disk]) sizes[disk] = *d;
    });
    return sizes;
  }

  std::vector<Vec2> read_vectors(std::string_view name, std::uint32_t columns) const {
    std::vector<Vec2> vectors;
    if (find_rows(name, columns)) vectors.reserve(disks_);
    for_each_row(name, columns, [&](auto, const double* v) { vectors.push_back({v[0], v[1]}); });
    return vectors;
  }

  const ChunkReader& file_;
  std::uint64_t number_;
  std::vector<Entry> own_;
  std::vector<Entry> first_;
  std::uint64_t disks_ = 0;
};

class HoomdSource final : public FrameSource {
 public:
  HoomdSource(File file, ReadContext& context) : file_(std::move(file)), context_(context) {
    context.reading.box_from = "the file";
    for (const auto& [role, choice] : context.choices) {
      if ((role == Role::z || role == Role::type) && choice == "none") continue;
      context.warn(
          "a GSD file has no columns, so --columns is ignored, but for z=none and type=none");
    }
    if (std::strncmp(file_.header().schema.data(), "hoomd", sizeof("hoomd")) != 0) {
      refuse_file(file_.path(), "the GSD file does not follow the hoomd schema");
    }
  }

  std::vector<Stamp> survey() override {
    std::vector<Stamp> stamps;
    try {
      for (std::uint64_t due = 0; const auto frame = next_with_disks(); due = next_)
        stamps.push_back({.step = frame->step(), .empty_before = next_ - 1 - due});
    } catch (const InputError&) {
      // Reading that frame will say what is wrong.
    }
    next_ = 0;
    return stamps;
  }

  std::optional<StoredFrame> next() override {
    if (auto frame = next_with_disks()) return frame->read(context_);
    if (!file_.cut_short()) return std::nullopt;
    throw CutShort(fmt::format("{}: frame {}, or the index that lists it, is incomplete",
                               file_.path().string(), next_));
  }

  void skip() override { next_with_disks(); }

 private:
  std::optional<HoomdFrame> next_with_disks() {
    while (next_ < file_.frames()) {
      if (HoomdFrame frame(file_, next_++); !frame.is_empty()) return frame;
      context_.warn_of_empty_frame();
    }
    return std::nullopt;
  }

  ChunkReader file_;
  ReadContext& context_;
  std::uint64_t next_ = 0;
};

}  // namespace
}  // namespace gsd

std::unique_ptr<FrameSource> open_gsd(File file, ReadContext& context) {
  return std::make_unique<gsd::HoomdSource>(std::move(file), context);
}

}  // namespace activedisks
