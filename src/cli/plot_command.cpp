// The figures are Matplotlib's, so this hands over to the Python command that came with this one.

#include <unistd.h>

#include <filesystem>
#include <stdexcept>
#include <vector>

#include "cli/commands.hpp"

namespace activedisks::cli {
namespace {

constexpr const char* plotter = "activedisks-plot";

/// In a build, and after pip has compiled one, it is beside this program. A wheel keeps this
/// program among the Python packages, some folders below the bin/ that has it.
std::vector<std::filesystem::path> places_to_look() {
  std::error_code unknown;
  const auto folder = std::filesystem::read_symlink("/proc/self/exe", unknown).parent_path();
  std::vector<std::filesystem::path> places;
  if (!unknown) places = {folder / plotter, folder / "../../../../bin" / plotter};
  places.emplace_back(plotter);
  return places;
}

}  // namespace

Status plot_command(Words words) {
  for (const std::filesystem::path& place : places_to_look()) {
    std::vector<std::string> line{place};
    line.insert(line.end(), words.begin(), words.end());
    std::vector<char*> argv(line.size() + 1);
    for (std::size_t i = 0; i < line.size(); ++i) argv[i] = line[i].data();
    execvp(place.c_str(), argv.data());
  }
  throw std::runtime_error(
      "plot needs the Python package, which is not installed. In a clone, use `scripts/run plot`; "
      "otherwise install it with pip");
}

}  // namespace activedisks::cli
