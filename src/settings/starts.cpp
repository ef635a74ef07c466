#include "settings/starts.hpp"

#include <algorithm>
#include <filesystem>

#include "activedisks/start.hpp"
#include "model/blank_state.hpp"
#include "settings/values.hpp"

namespace activedisks {

const NamedStart* start_called(std::string_view name) {
  static constexpr NamedStart starts[] = {{"random", check_random_start, random_start},
                                          {"lattice", check_lattice_start, lattice_start},
                                          {"slab", check_slab_start, slab_start}};
  const NamedStart* const found = std::ranges::find(starts, name, &NamedStart::name);
  return found == std::end(starts) ? nullptr : found;
}

bool starts_from_file(const std::string& init) {
  const std::string word = lower_case(init);
  std::error_code ignored;
  return start_called(word) == nullptr || (word != init && std::filesystem::exists(init, ignored));
}

}  // namespace activedisks
