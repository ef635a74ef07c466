#include "io/format.hpp"

#include "io/gsd/layout.hpp"
#include "io/text/comment.hpp"
#include "io/text/fields.hpp"
#include "io/text/line_reader.hpp"

namespace activedisks {
namespace {

bool is_lammps_bounds(std::string_view line) {
  const Fields words = split_loosely(line.substr(0, line.find('#')));
  return words.size() == 4 && looks_numeric(words[1]) && (words[2] == "xlo" || words[3] == "avec");
}

/// By whichever comes first: a LAMMPS item or bounds, a row of column names, or XYZ's count of
/// disks.
std::optional<Format> text_format(const File& file) {
  constexpr int lines_to_search = 100;
  LineReader lines(file.reopened());
  bool after_count = false;
  while (lines.number() < lines_to_search) {
    const auto line = lines.next();
    if (!line) break;
    const std::string text = lower_case(strip(*line));
    if (text.starts_with("item:")) return Format::lammps;
    if (is_lammps_bounds(text) && !after_count) return Format::lammps_data;
    if (after_count && (comment_value(text, "lattice") || comment_value(text, "properties")))
      return Format::xyz;
    if (!is_comment(*line) && csv_column_names(*line, {})) return Format::csv;
    if (after_count) return Format::xyz;
    after_count = parse_count_line(*line).has_value();
  }
  return std::nullopt;
}

}  // namespace

std::optional<Format> format_by_extension(const std::filesystem::path& path) {
  const std::string extension = lower_case(path.extension().string());
  if (extension == ".gsd") return Format::gsd;
  if (extension == ".xyz" || extension == ".extxyz" || extension == ".exyz") return Format::xyz;
  if (extension == ".lammpstrj" || extension == ".dump") return Format::lammps;
  if (extension == ".csv") return Format::csv;
  return std::nullopt;
}

Format format_by_content(const File& file) {
  const std::filesystem::path& path = file.path();
  const auto named =
      format_by_extension(lower_case(path.extension().string()) == ".gz" ? path.stem() : path);
  std::uint64_t magic = 0;
  file.reopened().read(gsd::bytes_in(magic));
  if (magic == gsd::magic_number || named == Format::gsd) return Format::gsd;
  const auto seen = text_format(file);
  if (seen == Format::lammps || seen == Format::lammps_data) return *seen;
  // A title can pass for XYZ's count, and XYZ's comment for a row of column names.
  if (named == Format::csv || named == Format::xyz) return *named;
  return seen.value_or(Format::csv);
}

}  // namespace activedisks
