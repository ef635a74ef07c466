#include "io/text/comment.hpp"
#include "io/text/text_source.hpp"

namespace activedisks {
namespace {

Fields xyz_fields(std::string_view row) {
  Fields fields = split_loosely(row.substr(0, row.find('#')));
  return fields.size() == 1 ? split(row, ',') : fields;
}

bool is_xyz_row(std::string_view line) {
  const Fields fields = xyz_fields(line);
  return fields.size() >= 2 && looks_numeric(fields[1]) &&
         looks_numeric(fields[fields.size() == 2 ? 0 : 2]);
}

/// Extended XYZ, as ASE and OVITO write it, and plain XYZ.
class XyzSource final : public TextSource {
 public:
  using TextSource::TextSource;

 private:
  std::optional<StoredFrame> read_frame() override {
    const auto disks = read_count();
    if (!disks) return std::nullopt;

    // The comment may be blank, and there may be blank lines on either side of it.
    const std::uint64_t count_line = lines.number();
    auto line = next_line();
    if (disks == 0) lines.fail<EmptyFrame>("the frame has no disks");
    while (line && strip(*line).empty()) line = next_line();
    if (!line) lines.fail<CutShort>("the file ends in the middle of a frame");
    const bool blank_comment = lines.number() > count_line + 1 && is_xyz_row(*line);
    const std::string comment = blank_comment ? "" : lower_case(*line);

    const TextBox box = box_in(comment);
    const auto properties = comment_value(comment, "properties");
    ColumnNames names = properties ? property_columns(*properties) : ColumnNames{};
    const std::string_view row = blank_comment ? *line : require_content();
    if (!properties) names = plain_columns(row);
    stamp = comment_stamp(comment);
    return read_rows(row, *disks, Columns(names, context.choices), box);
  }

  void glance_at(std::string_view row) override {
    if (!first_frame || !skimming || !may_be_typed_) return;
    const Fields fields = xyz_fields(row);
    may_be_typed_ = fields.size() == 3 && fields[0].find_first_not_of("0123456789") == row.npos;
    if (may_be_typed_) thirds_.add(parse_decimal(fields[2]).value_or(0));
  }

  /// Plain XYZ has a species, which some programs leave out, then x, y and perhaps z. So three
  /// numbers are x, y and z, unless the first frame shows that they are a type, x and y.
  ColumnNames plain_columns(std::string_view row) const {
    const Fields fields = xyz_fields(row);
    const bool typed = (may_be_typed_ && thirds_.width() > 1e-3) || fields.size() > 3 ||
                       (!fields.empty() && !looks_numeric(fields[0]));
    ColumnNames names = typed ? ColumnNames{"species", "x", "y", "z"} : ColumnNames{"x", "y", "z"};
    names.resize(fields.size());
    return names;
  }

  /// Skips a title above the first frame.
  std::optional<std::uint64_t> read_count() {
    constexpr std::uint64_t longest_title = 100;
    while (const auto line = next_content()) {
      if (const auto disks = parse_count_line(*line)) {
        check_disk_count(*disks);
        return disks;
      }
      if (!first_frame || lines.number() > longest_title || is_xyz_row(*line) ||
          looks_numeric(strip(*line))) {
        lines.fail("expected the number of disks, but found {}", excerpt(*line));
      }
    }
    return std::nullopt;
  }

  TextBox box_in(std::string_view comment) const {
    TextBox box;
    if (const auto lattice = comment_value(comment, "lattice")) {
      const auto cell = numbers_in(*lattice, 9, box.precision);
      box.sides = box_of_edges(cell.data(), &cell[3], std::abs(cell[6]) + std::abs(cell[7]));
      PrintedPrecision unused;
      const auto corner = numbers_in(comment_value(comment, "origin").value_or("0 0 0"), 3, unused);
      box.origin = {corner[0], corner[1]};
    } else {
      box = box_from_options();
    }
    // One flag stands for every axis.
    const std::string pbc = comment_value(comment, "pbc").value_or("");
    const Fields flags = xyz_fields(pbc);
    const auto repeats = [](std::string_view flag) {
      return !flag.starts_with('f') && flag != "0";
    };
    if (!flags.empty())
      box.periodic = {repeats(flags[0]), repeats(flags[flags.size() > 1 ? 1 : 0])};
    return box;
  }

  /// "species:s:1:pos:r:3" names the columns species, posx, posy and posz.
  ColumnNames property_columns(std::string_view properties) const {
    constexpr std::uint64_t max_columns = 4096;
    Fields parts = split(properties, ':');
    std::erase(parts, "");
    ColumnNames names;
    for (std::size_t i = 0; i < parts.size(); i += 3) {
      const auto width = i + 2 < parts.size() ? parse_whole_number(parts[i + 2]) : std::nullopt;
      if (!width || *width > max_columns - names.size()) {
        lines.fail("Properties must list name:type:columns, {} columns at most", max_columns);
      }
      const std::size_t end = names.size() + *width;
      if (*width == 1) names.emplace_back(parts[i]);
      for (std::size_t axis = 0; axis < *width && *width >= 2 && *width <= 4; ++axis) {
        names.push_back(std::string(parts[i]) + "xyzw"[axis]);
      }
      names.resize(end);
    }
    // Beside pos, Z is the atomic number.
    if (std::ranges::count(names, "posx") > 0)
      std::ranges::replace(names, std::string("z"), "atomic number");
    return names;
  }

  bool may_be_typed_ = true;
  Extent thirds_;
};

}  // namespace

std::unique_ptr<FrameSource> open_xyz(File file, ReadContext& context) {
  return std::make_unique<XyzSource>(std::move(file), context);
}

}  // namespace activedisks
