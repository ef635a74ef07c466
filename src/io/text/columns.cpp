#include "io/text/columns.hpp"

#include <algorithm>

#include "io/text/fields.hpp"

namespace activedisks {
namespace {

struct Spellings {
  Role role;
  /// The preferred one first, each between blanks.
  std::string_view names;
};

constexpr std::array<Spellings, static_cast<std::size_t>(Role::count)> spellings{{
    {Role::id, " id particleidentifier particleid diskid atomid particle disk tag "},
    {Role::x, " x posx positionx positionsx xpos xposition rx xcoord xcoordinate coordx "},
    {Role::y, " y posy positiony positionsy ypos yposition ry ycoord ycoordinate coordy "},
    {Role::z,
     " z posz positionz positionsz zpos zposition rz zcoord zcoordinate coordz zu zs zsu "
     "unwrappedz "},
    {Role::xs, " xs "},
    {Role::ys, " ys "},
    {Role::xu, " xu unwrappedx xunwrapped "},
    {Role::yu, " yu unwrappedy yunwrapped "},
    {Role::xsu, " xsu "},
    {Role::ysu, " ysu "},
    {Role::image_x, " ix imagex imagesx mapshiftx periodicimagex "},
    {Role::image_y, " iy imagey imagesy mapshifty periodicimagey "},
    {Role::step_x, " stepx vx velox velocityx velocitiesx velx "},
    {Role::step_y, " stepy vy veloy velocityy velocitiesy vely "},
    {Role::type, " type species typeid particletype element "},
    {Role::radius, " radius "},
    {Role::size, " diameter "},
    {Role::box, " box lx boxx boxsize boxlength l "},
    {Role::box_y, " ly boxy "},
    {Role::tilt, " xy "},
    {Role::time, " timestep sweep sweeps step time t "},
    {Role::frame, " frame "},
}};

/// "Position.X (σ)" becomes " positionx ".
std::string plain_name(std::string_view name) {
  const std::size_t unit = name.find_first_of("([/");
  // A number in brackets is an index, as in c_force[1].
  const bool indexed = unit < name.size() - 1 && name[unit + 1] >= '0' && name[unit + 1] <= '9';
  std::string plain = lower_case(indexed ? name : name.substr(0, unit));
  std::erase_if(
      plain, [](char c) { return std::string_view(" _.-:*").find(c) != std::string_view::npos; });
  return ' ' + plain + ' ';
}

}  // namespace

Columns::Columns(const ColumnNames& names) : size_(names.size()) {
  std::array<std::size_t, spellings.size()> best_rank{};
  best_rank.fill(std::string_view::npos);
  for (std::size_t column = 0; column < names.size(); ++column) {
    const std::string name = plain_name(names[column]);
    for (const auto& [role, known] : spellings) {
      const auto slot = static_cast<std::size_t>(role);
      const std::size_t rank = known.find(name);
      if (rank == std::string_view::npos) continue;
      if (rank == best_rank[slot] && (role == Role::x || role == Role::y))
        repeated_ = names[column];
      if (rank < best_rank[slot]) places_[slot] = column + 1;
      best_rank[slot] = std::min(best_rank[slot], rank);
    }
  }
}

bool Columns::has_positions() const {
  return has(Role::x, Role::y) || has(Role::xs, Role::ys) || has(Role::xu, Role::yu) ||
         has(Role::xsu, Role::ysu);
}

std::size_t Columns::needed() const {
  Columns essential = *this;
  essential.forget(Role::type);
  return std::ranges::max(essential.places_);
}

std::optional<ColumnNames> csv_column_names(std::string_view line) {
  if (line.find_first_of("yY") == std::string_view::npos) return std::nullopt;
  if (is_comment(line)) line.remove_prefix(std::min(line.find_first_not_of("#%/ \t"), line.size()));
  for (const char separator : csv_separators) {
    ColumnNames names;
    for (const std::string_view field : split(line, separator)) {
      const bool unit_apart =
          separator == ' ' && (field.starts_with('(') || field.starts_with('['));
      if (!unit_apart) names.emplace_back(field);
    }
    if (Columns(names).has_positions()) return names;
  }
  return std::nullopt;
}

}  // namespace activedisks
