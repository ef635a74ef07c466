#include <algorithm>
#include <cmath>

#include "io/text/comment.hpp"
#include "io/text/text_source.hpp"

namespace activedisks {
namespace {

/// The words after "ITEM:", in lower case. Empty for any other line.
ColumnNames item_words(std::string_view line) {
  std::string text = lower_case(strip(line));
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
  std::optional<StoredFrame> read_frame() override {
    const auto line = next_content();
    if (!line) return std::nullopt;
    for (std::string first_line(*line);;) {
      try {
        return read_items(first_line);
      } catch (const Interruption& restart) {
        context.warn("a frame breaks off at line {}, as when a run is killed, and is left out",
                     lines.number());
        first_line = restart.item;
      }
    }
  }

  /// The next frame began among the rows, perhaps in the middle of one.
  struct Interruption {
    std::string item;
  };

  void glance_at(std::string_view row) override {
    const std::size_t at = row.find("ITEM: TIME");
    if (at != std::string_view::npos) throw Interruption{std::string(row.substr(at))};
  }

  StoredFrame read_items(std::string_view first_line) {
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
      if (item == "box") box = read_box(words);
      if (item != "atoms") continue;
      if (!disks) lines.fail("ITEM: NUMBER OF ATOMS is missing");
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
  TextBox read_box(const ColumnNames& words) {
    const auto has = [&](const char* word) {
      return std::count(words.begin(), words.end(), word) > 0;
    };
    const bool by_vectors = has("abc");
    const bool may_tilt = has("xy");
    const std::size_t width = by_vectors ? 4 : may_tilt ? 3 : 2;
    Periodicity periodic;
    if (words.size() >= 5 && words[words.size() - 3] != "xy") {
      periodic = {words[words.size() - 3] == "pp", words[words.size() - 2] == "pp"};
    }
    PrintedPrecision precision;
    // Tilts are checked first, because they widen the bounds.
    const auto read_axis = [&] {
      auto numbers = numbers_in(require_content(), width, precision);
      if (may_tilt) checked_box({1, 1}, numbers[2]);
      return numbers;
    };
    const auto x = read_axis();
    const auto y = read_axis();
    const Box sides = checked_box(
        by_vectors ? Box{x[0], y[1]} : Box{x[1] - x[0], y[1] - y[0]},
        by_vectors ? std::abs(x[1]) + std::abs(x[2]) + std::abs(y[0]) + std::abs(y[2]) : 0);
    if (may_tilt) read_axis();
    return {sides, by_vectors ? Vec2{x[3], y[3]} : Vec2{x[0], y[0]}, precision.rounding(),
            periodic};
  }

  StoredFrame read_atoms(const ColumnNames& words, std::uint64_t disks, const TextBox& box) {
    const Columns columns({words.begin() + 1, words.end()}, context.choices);
    if (!columns.has_positions())
      lines.fail(
          "ITEM: ATOMS names no columns for x and y; choose them with --columns x=NAME,y=NAME");
    StoredFrame frame = read_rows(require_content(), disks, columns, box);
    // LAMMPS shuffles its rows as it runs, so only ids can follow a disk.
    frame.traceable = columns.has(Role::id);
    if (!frame.traceable) frame.snapshot.unwrapped = false;
    return frame;
  }
};

}  // namespace

std::unique_ptr<FrameSource> open_lammps(File file, ReadContext& context) {
  return std::make_unique<LammpsSource>(std::move(file), context);
}

}  // namespace activedisks
