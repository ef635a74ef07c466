#include "settings/obstacles.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/obstacle_file.hpp"
#include "settings/values.hpp"

namespace activedisks {
namespace {

Obstacles obstacles_in_rows(const std::string& text) {
  std::vector<Obstacle> list;
  for (const std::string& row : to_list(text, ';')) {
    const std::string name = fmt::format("--obstacles, row {},", list.size() + 1);
    std::vector<double> values;
    for (const std::string& item : to_list(row)) values.push_back(to_number(name, item));
    if (values.size() != 5) {
      throw InputError(fmt::format("{} has {} numbers, but needs five: x1,y1,x2,y2,radius", name,
                                   values.size()));
    }
    list.push_back({{values[0], values[1]}, {values[2], values[3]}, values[4]});
  }
  return Obstacles(std::move(list));
}

}  // namespace

bool names_obstacle_file(const std::string& text) {
  const bool is_rows = text.find(',') != std::string::npos &&
                       text.find_first_not_of("0123456789.,;+-eE nafi") == std::string::npos;
  return !is_rows && lower_case(trimmed(text)) != "none";
}

void read_obstacle_setting(RunOptions& options, const std::string& text) {
  if (names_obstacle_file(text)) {
    options.obstacles = read_obstacles(text);
    options.obstacle_file = text;
  } else {
    options.obstacles = text.find(',') == std::string::npos ? Obstacles() : obstacles_in_rows(text);
  }
}

std::string obstacles_text(const Obstacles& obstacles) {
  std::string text;
  for (const auto& [from, to, radius] : obstacles.list()) {
    text += fmt::format("{}{},{},{},{},{}", text.empty() ? "" : ";", from.x, from.y, to.x, to.y,
                        radius);
  }
  return text.empty() ? "none" : text;
}

void warn_of_stray_obstacles(const System& system, const Notify& note) {
  const Box box = to_diameters(system.sides());
  const auto is_outside = [box](const Obstacle& obstacle) {
    const auto misses = [&](double from, double to, double side) {
      return std::max(from, to) + obstacle.radius < 0 ||
             std::min(from, to) - obstacle.radius > side;
    };
    return misses(obstacle.from.x, obstacle.to.x, box.x) ||
           misses(obstacle.from.y, obstacle.to.y, box.y);
  };
  const auto strays = std::ranges::count_if(system.parameters.obstacles.list(), is_outside);
  if (strays == 0 || !note) return;
  note(fmt::format(
      "warning: the box reaches from 0, 0 to {:g}, {:g}, and has {} outside it. Obstacles repeat "
      "with the box, unless a wall is between",
      box.x, box.y, counted(strays, "obstacle")));
}

}  // namespace activedisks
