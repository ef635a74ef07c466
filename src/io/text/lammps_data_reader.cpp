#include "io/text/comment.hpp"
#include "io/text/text_source.hpp"

namespace activedisks {
namespace {

struct AtomStyle {
  std::string_view name;
  std::string_view columns;
};

/// Those without a name serve a file that does not give its style, by their width.
constexpr std::array<AtomStyle, 13> atom_styles{{
    {"atomic", "id type x y z"},
    {"sphere", "id type diameter density x y z"},
    {"bpm/sphere", "id molecule type diameter density x y z"},
    {"dipole", "id type charge x y z mux muy muz"},
    {"charge", "id type charge x y z"},
    {"ellipsoid", "id type flag density x y z"},
    {"bond", "id molecule type x y z"},
    {"angle", "id molecule type x y z"},
    {"molecular", "id molecule type x y z"},
    {"full", "id molecule type charge x y z"},
    {"hybrid", "id type x y z"},
    {"", "id type x y z"},
    {"", "id second third fourth x y z"},
}};

Fields words_before_comment(std::string_view line) {
  return split_loosely(line.substr(0, line.find('#')));
}

/// What LAMMPS's `write_data` writes and `read_data` reads: a header, and then sections, of which
/// only Atoms is used.
class LammpsDataSource final : public TextSource {
 public:
  using TextSource::TextSource;

 private:
  std::optional<StoredFrame> read_frame() override {
    if (lines.number() > 0) return std::nullopt;
    stamp = comment_stamp(lower_case(lines.next().value_or("")));
    lines.rewind();
    std::string line;
    do {
      line = lower_case(require_content());
    } while (take_header(line));
    if (!disks_) lines.fail("the header does not give the number of atoms");
    check_disk_count(*disks_);
    box_.sides = box_of_edges(a_.data(), b_.data());

    const Fields hint =
        split_loosely(std::string_view(line).substr(std::min(line.find('#'), line.size() - 1) + 1));
    const std::string_view row = require_content();
    const ColumnNames names =
        names_for(hint.empty() ? "" : hint[0], words_before_comment(row).size());
    return read_rows(row, *disks_, Columns(names, context.choices), box_);
  }

  /// False at the Atoms section.
  bool take_header(std::string_view line) {
    const Fields words = words_before_comment(line);
    const auto numbers = [&](std::size_t count) {
      return numbers_in(line.substr(0, words[count].data() - line.data()), count, box_.precision);
    };
    if (words.size() == 2 && words[1] == "atoms" && looks_numeric(words[0]))
      disks_ = parse_whole_number(words[0]);
    if (disks_ == 0) lines.fail<EmptyFrame>("the frame has no disks");
    if (words.size() == 4 && (words[2] == "xlo" || words[2] == "ylo")) {
      const std::vector<double> bounds = numbers(2);
      (words[2] == "xlo" ? box_.origin.x : box_.origin.y) = bounds[0];
      (words[2] == "xlo" ? a_[0] : b_[1]) = bounds[1] - bounds[0];
    }
    if (words.size() == 6 && words[3] == "xy") b_[0] = numbers(3)[0];
    if (words.size() == 4 && (words[3] == "avec" || words[3] == "bvec") && looks_numeric(words[1]))
      (words[3] == "avec" ? a_ : b_) = numbers(3);
    if (words.size() == 5 && words[3] == "abc") box_.origin = {numbers(3)[0], numbers(3)[1]};
    return words != Fields{"atoms"};
  }

  /// Any style may be followed by three image flags.
  ColumnNames names_for(std::string_view style, std::size_t width) const {
    style = style.starts_with("bpm") ? style : style.substr(0, style.find('/'));
    if (std::ranges::count(atom_styles, style, &AtomStyle::name) == 0) style = "";
    for (const auto& [name, columns] : atom_styles) {
      const Fields words = split(columns, ' ');
      const bool fits = width == words.size() || width == words.size() + 3;
      if (name != style || !(fits || (name == "hybrid" && width > words.size()))) continue;
      ColumnNames names(words.begin(), words.end());
      if (name != "hybrid") names.insert(names.end(), {"ix", "iy", "iz"});
      names.resize(width);
      if (name == "hybrid" || (name.empty() && words.size() > 5)) {
        context.warn(
            "the atom style does not tell which column is a size; if one is, give --columns "
            "diameter=NUMBER");
      }
      return names;
    }
    if (!context.choices.empty()) return ColumnNames(width);
    lines.fail(
        "{} columns fit no atom style that is known; write it as in \"Atoms # "
        "sphere\", or give --columns id=1,x=3,y=4",
        width);
  }

  std::optional<std::uint64_t> disks_;
  TextBox box_;
  /// The edges of the box.
  std::vector<double> a_{0, 0, 0};
  std::vector<double> b_{0, 0, 0};
};

}  // namespace

std::unique_ptr<FrameSource> open_lammps_data(File file, ReadContext& context) {
  return std::make_unique<LammpsDataSource>(std::move(file), context);
}

}  // namespace activedisks
