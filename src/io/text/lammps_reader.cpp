#include <utility>

#include "io/text/comment.hpp"
#include "io/text/text_source.hpp"

namespace activedisks {
namespace {

/// The words after "ITEM:", in lower case. Empty for any other line.
ColumnNames item_words(std::string_view line) {
  std::string text = lower_case(strip(line.substr(0, line.find('#'))));
  if (!text.starts_with("item:")) return {};
  std::replace(text.begin(), text.end(), ',', ' ');
  const Fields words = split_loosely(std::string_view(text).substr(sizeof("item:") - 1));
  return {words.begin(), words.end()};
}

/// The text files of LAMMPS's `dump atom` and `dump custom`.
class LammpsSource final : public TextSource {
 public:
  using TextSource::TextSource;

 private:
  /// The next frame may begin among the rows, even in the middle of one.
  void glance_at(std::string_view row) override {
    const std::size_t at = row.find("ITEM: TIME");
    if (at == std::string_view::npos) return;
    context.warn("a frame breaks off at line {}, as when a run is killed, and is left out",
                 lines.number());
    restart_ = row.substr(at);
    throw Interruption();
  }

  std::optional<StoredFrame> read_frame() override {
    const std::string first_line =
        restart_.empty() ? std::string(next_content().value_or("")) : std::exchange(restart_, {});
    if (first_line.empty()) return std::nullopt;
    if (!first_frame && item_words(first_line).empty()) {
      lines.fail("expected ITEM: TIMESTEP; there may be more rows than NUMBER OF ATOMS claims");
    }
    stamp = {};
    std::optional<std::uint64_t> disks;
    std::optional<TextBox> box;
    // Other lines are a title, or belong to items that we do not need, such as UNITS.
    for (std::string_view line = first_line;; line = require_content()) {
      const ColumnNames words = item_words(line);
      const std::string item = words.empty() ? "" : words[0];
      if (item == "timestep") stamp.step = read_stamp();
      if (item == "time") stamp.time = read_stamp();
      if (item == "number") disks = read_count();
      if (item == "box" && disks != 0) box = read_box(words);
      if (item != "atoms") continue;
      if (!disks) lines.fail("ITEM: NUMBER OF ATOMS is missing");
      if (disks == 0) lines.fail<EmptyFrame>("the frame has no disks");
      return read_atoms(words, *disks, box ? *box : box_from_options());
    }
  }

  Stamp::Value read_stamp() {
    const std::string_view line = require_content();
    return parse_stamp(strip(line.substr(0, line.find('#'))));
  }

  std::uint64_t read_count() {
    const std::string_view line = require_content();
    const auto disks = parse_count_line(line);
    if (!disks) lines.fail("expected the number of atoms, but found {}", excerpt(line));
    check_disk_count(*disks);
    return *disks;
  }

  /// A line for each axis: "lo hi", or "lo hi tilt", or "edge vector, origin" under `abc origin`.
  TextBox read_box(ColumnNames words) {
    const bool by_edges = std::erase(words, "abc") + std::erase(words, "origin") > 0;
    const bool may_tilt =
        std::erase(words, "xy") + std::erase(words, "xz") + std::erase(words, "yz") > 0 &&
        !by_edges;
    TextBox box{.periodic = periodicity_in(words)};
    const auto read_axis = [&] {
      return numbers_in(require_content(), by_edges ? 4 : may_tilt ? 3 : 2, box.precision);
    };
    std::vector<double> x = read_axis();
    std::vector<double> y = read_axis();
    double tilt = 0;
    if (may_tilt) {
      // The bounds are those of a rectangle round the tilted box.
      const auto [xy, xz, yz] = std::array{x[2], y[2], read_axis()[2]};
      x = {x[0] - std::min(xy, 0.0) - std::min(xz, 0.0),
           x[1] - std::max(xy, 0.0) - std::max(xz, 0.0)};
      y = {y[0] - std::min(yz, 0.0), y[1] - std::max(yz, 0.0)};
      tilt = std::abs(xy) + std::abs(xz) + std::abs(yz);
    }
    box.sides =
        by_edges ? box_of_edges(x.data(), y.data()) : checked_box({x[1] - x[0], y[1] - y[0]}, tilt);
    box.origin = by_edges ? Vec2{x[3], y[3]} : Vec2{x[0], y[0]};
    return box;
  }

  /// From "box bounds pp ff pp". Old versions give no flags.
  Periodicity periodicity_in(const ColumnNames& words) const {
    for (std::size_t i = 2; i < words.size(); ++i) {
      if (words[i].size() > 2) lines.fail("{} is no boundary flag like pp", excerpt(words[i]));
    }
    if (words.size() < 4) return {};
    return {words[2].starts_with('p'), words[3].starts_with('p')};
  }

  StoredFrame read_atoms(const ColumnNames& words, std::uint64_t disks, const TextBox& box) {
    const Columns columns({words.begin() + 1, words.end()}, context.choices);
    StoredFrame frame = read_rows(require_content(), disks, columns, box);
    // LAMMPS shuffles its rows as it runs, so only ids can follow a disk.
    frame.traceable = columns.has(Role::id);
    if (!frame.traceable) frame.snapshot.unwrapped = false;
    return frame;
  }

  /// The first line of the frame that interrupted another.
  std::string restart_;
};

}  // namespace

std::unique_ptr<FrameSource> open_lammps(File file, ReadContext& context) {
  return std::make_unique<LammpsSource>(std::move(file), context);
}

}  // namespace activedisks
