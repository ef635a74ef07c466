#include "io/text/columns.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <numbers>

#include "activedisks/errors.hpp"
#include "io/text/fields.hpp"

namespace activedisks {
namespace {

struct Spellings {
  Role role;
  std::string_view key;
  /// The preferred one first, each between blanks.
  std::string_view names;
};

constexpr std::array<Spellings, static_cast<std::size_t>(Role::count)> spellings{{
    {Role::id, "id",
     " trackid trajectoryid tid track trajectory tracknumber trackn° id particleidentifier "
     "particleid diskid atomid particle disk tag objectid pid "},
    {Role::x, "x",
     " x posx positionx positionsx xpos xposition rx xcoord xcoordinate coordx xm centroidx "},
    {Role::y, "y",
     " y posy positiony positionsy ypos yposition ry ycoord ycoordinate coordy ym centroidy "},
    {Role::z, "z",
     " z posz positionz positionsz zpos zposition rz zcoord zcoordinate coordz zu zs zsu "
     "unwrappedz "},
    {Role::xs, "xs", " xs "},
    {Role::ys, "ys", " ys "},
    {Role::xu, "xu", " xu unwrappedx xunwrapped "},
    {Role::yu, "yu", " yu unwrappedy yunwrapped "},
    {Role::xsu, "xsu", " xsu "},
    {Role::ysu, "ysu", " ysu "},
    {Role::image_x, "ix", " ix imagex imagesx mapshiftx periodicimagex "},
    {Role::image_y, "iy", " iy imagey imagesy mapshifty periodicimagey "},
    {Role::step_x, "vx", " stepx vx velox velocityx velocitiesx velx "},
    {Role::step_y, "vy", " stepy vy veloy velocityy velocitiesy vely "},
    {Role::mu_x, "mux", " mux dipolex dipoleorientationx orientationx directionx ex "},
    {Role::mu_y, "muy", " muy dipoley dipoleorientationy orientationy directiony ey "},
    {Role::angle, "angle", " theta angle orientation heading θ thetadeg angledeg "},
    {Role::quaternion_w, "qw", " quatw qw orientationw "},
    {Role::quaternion_z, "qz", " quatk quatz qz orientationz "},
    {Role::type, "type", " type species typeid particletype element "},
    {Role::radius, "radius", " radius radii rad r "},
    {Role::size, "diameter", " diameter diameters diam sigma σ d "},
    {Role::box, "box", " box lx boxx boxsize boxlength l "},
    {Role::box_y, "box_y", " ly boxy "},
    {Role::tilt, "xy", " xy "},
    {Role::step, "step", " timestep sweep sweeps step iteration "},
    {Role::time, "time", " time t positiont "},
    {Role::frame, "frame",
     " frame slice framenumber frameno frameindex frameid slicenumber sliceno slicen° snapshot "},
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

bool names_no_column(const std::string& choice) { return choice == "none" || choice == "blocks"; }

}  // namespace

std::string_view name_of(Role role) { return spellings[static_cast<std::size_t>(role)].key; }

ColumnChoices parse_column_choices(const std::vector<std::string>& items) {
  ColumnChoices choices;
  for (const std::string_view item : items) {
    const std::size_t sign = std::min(item.find('='), item.size());
    const std::string key = lower_case(strip(item.substr(0, sign)));
    const auto* const known = std::ranges::find(spellings, key, &Spellings::key);
    const std::string_view column = strip(item.substr(std::min(sign + 1, item.size())));
    if (known == spellings.end() || column.empty()) {
      std::vector<std::string_view> keys(spellings.size());
      std::ranges::transform(spellings, keys.begin(), &Spellings::key);
      throw InputError(fmt::format(
          "--columns takes items like frame=Slice or x=2, not '{}'. The meanings are {}", item,
          fmt::join(keys, ", ")));
    }
    choices[known->role] = names_no_column(lower_case(column)) ? lower_case(column) : column;
  }
  return choices;
}

Columns::Columns(ColumnNames names, const ColumnChoices& choices) : names_(std::move(names)) {
  match_names();
  for (const auto& [role, choice] : choices) apply(role, choice);
}

void Columns::match_names() {
  std::array<std::size_t, spellings.size()> best_rank{};
  best_rank.fill(std::string_view::npos);
  for (std::size_t column = 0; column < size(); ++column) {
    const std::string name = plain_name(names_[column]);
    plain_names_ += name;
    for (const auto& [role, key, known] : spellings) {
      const auto slot = static_cast<std::size_t>(role);
      const std::size_t rank = known.find(name);
      if (rank == std::string_view::npos) continue;
      if (rank == best_rank[slot] && (role == Role::x || role == Role::y))
        repeated_ = names_[column];
      if (rank < best_rank[slot]) places_[slot] = column + 1;
      best_rank[slot] = std::min(best_rank[slot], rank);
    }
  }
  // trackpy's links, beside whatever numbered the particles before it linked them.
  if (has_name("id") && has_name("particle") && are_from_images()) apply(Role::id, "particle");
  // Beside these, r is a colour, and an angle is that of a fitted ellipse.
  if (has(Role::radius) && !has_name("radius") && has_name("g") && has_name("b"))
    forget(Role::radius);
  if (has(Role::angle) && has_name("major")) forget(Role::angle);
  if (has(Role::size, Role::radius)) {
    forget(has_name("radius") && !has_name("diameter") ? Role::size : Role::radius);
  }
}

void Columns::apply(Role role, const std::string& choice) {
  forget(role);
  if (role == Role::radius) forget(Role::size);
  if (role == Role::x || role == Role::y) repeated_.clear();
  if (names_no_column(choice)) return;
  auto named = std::ranges::find(names_, choice);
  if (named == names_.end()) named = std::ranges::find(names_, plain_name(choice), plain_name);
  const std::uint64_t number = parse_whole_number(choice).value_or(named - names_.begin() + 1);
  if (number >= 1 && number <= size()) return assign(role, number - 1);
  unmatched_ = choice;
}

void Columns::assign(Role role, std::size_t column) {
  std::ranges::replace(places_, column + 1, 0);
  places_[static_cast<std::size_t>(role)] = column + 1;
}

std::string Columns::label(std::size_t column) const {
  return names_[column].empty() ? fmt::format("{}", column + 1) : names_[column];
}

bool Columns::has_name(std::string_view name) const {
  return plain_names_.find(' ' + std::string(name) + ' ') != std::string::npos;
}

bool Columns::uses(std::size_t column) const { return std::ranges::count(places_, column + 1) > 0; }

std::vector<std::size_t> Columns::ignored() const {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < size(); ++column) {
    if (!uses(column)) columns.push_back(column);
  }
  return columns;
}

bool Columns::has_positions() const {
  return has(Role::x, Role::y) || has(Role::xs, Role::ys) || has(Role::xu, Role::yu) ||
         has(Role::xsu, Role::ysu);
}

bool Columns::are_from_images() const {
  if (!has(Role::x, Role::y) || has(Role::box) || has(Role::xu) || has(Role::image_x)) return false;
  const bool trackpy =
      has_name("ecc") || has_name("rawmass") ||
      (has_name("particle") && has_name("frame") && place(Role::y) < place(Role::x));
  const bool trackmate = has_name("positionx") && (has_name("trackid") || has_name("quality"));
  const bool imagej = has_name("slice") || has_name("slicen°") || has_name("xm") ||
                      has_name("tid") || (has_name("area") && has_name("mean"));
  const bool mosaic = has_name("npscore") || (has_name("m0") && has_name("m2"));
  return trackpy || trackmate || imagej || mosaic;
}

double Columns::angle_unit() const {
  const std::string name = has(Role::angle) ? lower_case(names_[(*this)[Role::angle]]) : "";
  const bool degrees = name.find("deg") != std::string::npos || name.find("°") != std::string::npos;
  return degrees ? std::numbers::pi / 180 : 1;
}

std::size_t Columns::needed() const {
  auto essential = places_;
  for (const Role role :
       {Role::type, Role::step_x, Role::step_y, Role::mu_x, Role::mu_y, Role::angle}) {
    essential[static_cast<std::size_t>(role)] = 0;
  }
  return std::ranges::max(essential);
}

std::optional<std::string> Columns::problem() const {
  if (!unmatched_.empty()) {
    return fmt::format("--columns names {}, but the {} columns are {}", excerpt(unmatched_), size(),
                       fmt::join(names_, ", "));
  }
  if (!has_positions()) {
    return fmt::format(
        "the columns are called {}, and none is known as {}; name the coordinates with --columns "
        "x=NAME,y=NAME",
        fmt::join(names_, ", "),
        has(Role::x)   ? "y"
        : has(Role::y) ? "x"
                       : "x or y");
  }
  if (!repeated_.empty()) return fmt::format("two columns are called {}", excerpt(repeated_));
  return std::nullopt;
}

void Columns::describe_to(Reading& reading) const {
  reading.columns.clear();
  reading.ignored_columns.clear();
  for (const auto& [role, key, known] : spellings) {
    if (has(role)) reading.columns.emplace_back(key, label((*this)[role]));
  }
  for (const std::size_t column : ignored()) reading.ignored_columns.push_back(label(column));
}

std::optional<ColumnNames> csv_column_names(std::string_view line, const ColumnChoices& choices) {
  if (choices.empty() && line.find_first_of("yY") == std::string_view::npos) return std::nullopt;
  for (const char separator : csv_separators) {
    ColumnNames names;
    for (const std::string_view field : split(uncommented(line), separator)) {
      const bool unit_apart =
          separator == ' ' && (field.starts_with('(') || field.starts_with('['));
      if (!unit_apart) names.emplace_back(field);
    }
    const Columns columns(names, choices);
    if (!columns.has_positions()) continue;
    // Columns that were chosen by number are in every line.
    for (const Role role : {Role::x, Role::xs, Role::xu, Role::xsu}) {
      if (columns.has(role) && looks_numeric(names[columns[role]])) return std::nullopt;
    }
    return names;
  }
  return std::nullopt;
}

}  // namespace activedisks
