#include "picture/lettering.hpp"

#include <array>

namespace activedisks {
namespace {

constexpr double glyph_advance = 6.5;

/// The pen's path for a character of a number, as digit pairs xy on a grid 4 wide and 8 high.
std::string_view pen_path(char character) {
  constexpr std::array<std::string_view, 10> digits{
      "10 01 07 18 38 47 41 30 10",
      "16 28 20",
      "07 18 38 47 45 01 00 40",
      "07 18 38 47 45 34 24 34 43 41 30 10 01",
      "30 38 02 42",
      "48 08 05 35 44 41 30 10 01",
      "47 38 18 07 01 10 30 41 44 35 15 04",
      "08 48 10",
      "14 05 07 18 38 47 45 34 14 03 01 10 30 41 43 34",
      "01 10 30 41 47 38 18 07 04 13 33 44"};
  if (character >= '0' && character <= '9') return digits[character - '0'];
  if (character == 'A') return "00 28 40 33 13";
  if (character == 'B') return "04 34 45 47 38 08 00 30 41 43 34";
  if (character == 'e') return "40 10 01 04 15 35 44 43 03";
  if (character == '-') return "04 44";
  if (character == '=') return "02 42";
  if (character == '+') return "04 44 24 26 22";
  if (character == 's') return "55 15 04 01 10 30 41 44 35";
  if (character == 't') return "17 11 20 30 20 11 15 05 35";
  if (character == ' ') return "";
  return "20 20";
}

double distance_to_segment(Vec2 point, Vec2 from, Vec2 to) {
  const Vec2 line = to - from;
  const double way = from == to ? 0 : std::clamp(dot(point - from, line) / dot(line, line), 0., 1.);
  const Vec2 offset = point - from - way * line;
  return std::sqrt(dot(offset, offset));
}

}  // namespace

double Lettering::width(std::string_view text) {
  return glyph_advance * static_cast<double>(text.size() - 1) + 4;
}

void Lettering::write(std::string_view text, Vec2 start) {
  for (const char character : text) {
    // The pen is lifted only for this one.
    if (character == '=') strokes_.push_back({start + Vec2{0, 4.5}, start + Vec2{4, 4.5}});
    const std::string_view path = pen_path(character);
    const auto point = [&](std::size_t at) {
      return start + vector_cast<double>(Vector2<int>{path[at] - '0', path[at + 1] - '0'});
    };
    for (std::size_t at = 3; at < path.size(); at += 3)
      strokes_.push_back({point(at - 3), point(at)});
    start.x += glyph_advance;
  }
}

Rgb Lettering::over(Rgb background, Vec2 point, double unit) const {
  constexpr double half_pen = 0.5;
  double nearest = height;
  for (const Stroke& stroke : strokes_) {
    nearest = std::min(nearest, distance_to_segment(point, stroke.from, stroke.to));
  }
  return mix(background, label_ink, (half_pen - nearest) * unit + 0.5);
}

}  // namespace activedisks
