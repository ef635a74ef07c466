#include "io/obstacle_file.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "io/text/fields.hpp"
#include "io/text/line_reader.hpp"

namespace activedisks {
namespace {

class ObstacleTable {
 public:
  explicit ObstacleTable(const std::filesystem::path& file) : lines_(file) {}

  std::vector<Obstacle> read() {
    std::vector<Obstacle> list;
    while (const auto line = lines_.next()) {
      if (is_comment(*line) && separator_ == 0) take_header(uncommented(*line));
      if (is_skippable(*line) || line->starts_with("sep=")) continue;
      const std::string_view row = line->substr(0, std::min(line->find(" #"), line->find("\t#")));
      if (!has_header_ && list.empty() && (take_header(row) || take_title(row))) continue;
      if (!has_header_ && !title_.empty()) {
        lines_.fail("the columns above this line must be called {}, not {}", fmt::join(names, ","),
                    excerpt(title_));
      }
      if (separator_ == 0) separator_ = separator_of(row);
      list.push_back(obstacle_in(split(row, separator_)));
      if (list.size() > Obstacles::most) lines_.fail("there may be {} obstacles", Obstacles::most);
    }
    return list;
  }

 private:
  static constexpr std::array<std::string_view, 5> names{"x1", "y1", "x2", "y2", "radius"};

  /// A comma comes late, since it may be a decimal mark beside any other.
  static char separator_of(std::string_view row) {
    for (const char separator : {';', '\t', '|', ','}) {
      const Fields fields = split(row, separator);
      if (fields.size() > 1 && (separator != ',' || split(row, ' ').size() != names.size() ||
                                fields.size() == names.size())) {
        return separator;
      }
    }
    return ' ';
  }

  /// Returns false unless the line names a column.
  bool take_header(std::string_view line) {
    Fields fields = split(line, separator_of(line));
    std::vector<std::string> words(fields.size());
    std::ranges::transform(fields, words.begin(), lower_case);
    const auto column_of = [&](std::string_view name) -> std::size_t {
      return std::ranges::find(words, name) - words.begin();
    };
    const auto is_named = [&](std::string_view name) { return column_of(name) < words.size(); };
    if (std::ranges::all_of(names, is_named)) {
      for (std::size_t k = 0; k < names.size(); ++k) {
        if (std::ranges::count(words, names[k]) > 1) lines_.fail("{} is named twice", names[k]);
        columns_[k] = column_of(names[k]);
      }
      width_ = words.size();
      return has_header_ = true;
    }
    return false;
  }

  /// Returns false if the line has a number. A title must have a header below it, or it may be one.
  bool take_title(std::string_view line) {
    if (std::ranges::any_of(split(line, separator_of(line)), looks_numeric)) return false;
    title_ = line;
    return true;
  }

  Obstacle obstacle_in(const Fields& fields) const {
    if (fields.size() > width_ || fields.size() <= std::ranges::max(columns_))
      lines_.fail("there are {} values, but a row has {}: {}", fields.size(), width_,
                  fmt::join(names, ","));
    std::array<double, names.size()> values{};
    for (std::size_t k = 0; k < names.size(); ++k) {
      const std::optional<double> value = parse_decimal(fields[columns_[k]]);
      if (!value || std::abs(*value) > 1e9) {
        lines_.fail("{} must be a number within ±1e9, not {}", names[k],
                    excerpt(fields[columns_[k]]));
      }
      values[k] = *value;
    }
    if (values[4] < 0) lines_.fail("the radius must be 0 or more, not {}", values[4]);
    return {{values[0], values[1]}, {values[2], values[3]}, values[4]};
  }

  LineReader lines_;
  std::string title_;
  bool has_header_ = false;
  /// That of the first row, or zero before it.
  char separator_ = 0;
  /// Of each name.
  std::array<std::size_t, names.size()> columns_{0, 1, 2, 3, 4};
  std::size_t width_ = names.size();
};

}  // namespace

Obstacles read_obstacles(const std::filesystem::path& file) {
  std::vector<Obstacle> list = ObstacleTable(file).read();
  if (list.empty()) refuse_file(file, "it has no obstacles; each row is x1,y1,x2,y2,radius");
  return Obstacles(std::move(list));
}

}  // namespace activedisks
