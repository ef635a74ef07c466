#include "settings/starts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "activedisks/start.hpp"
#include "model/blank_state.hpp"
#include "settings/values.hpp"

namespace activedisks {
namespace {

/// Above this, a random start of two sizes is a jammed network that holds for thousands of sweeps.
constexpr double densest_default_random = 0.77;

std::string describe_compression(const Parameters& model) {
  return fmt::format("compressing the disks slowly to phi = {:g}", model.packing_fraction);
}

std::string describe_lattice(const Parameters& model) {
  const std::uint64_t vacancies = lattice_vacancies(model);
  return fmt::format("the lattice has {} sites, of which {} {} vacant", model.disks + vacancies,
                     vacancies, vacancies == 1 ? "is" : "are");
}

}  // namespace

const NamedStart* start_called(std::string_view name) {
  static constexpr NamedStart starts[] = {
      {"random", check_random_start, random_start},
      {"compress", check_compressed_start, compressed_start, describe_compression},
      {"lattice", check_lattice_start, lattice_start, describe_lattice},
      {"slab", check_slab_start, slab_start}};
  const NamedStart* const found = std::ranges::find(starts, name, &NamedStart::name);
  return found == std::end(starts) ? nullptr : found;
}

std::string default_start(const Parameters& model) {
  const bool trap = model.largest_diameter() > 1 && model.packing_fraction > densest_default_random;
  return trap ? "compress" : "random";
}

bool starts_from_file(const std::string& init) {
  if (init.empty()) return false;
  const std::string word = lower_case(init);
  std::error_code ignored;
  return start_called(word) == nullptr || (word != init && std::filesystem::exists(init, ignored));
}

}  // namespace activedisks
