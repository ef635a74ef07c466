#include "cli/json_file.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "activedisks/version.hpp"
#include "engines/machine.hpp"
#include "io/atomic_file.hpp"

namespace activedisks::cli {

void JsonFile::add_flags(Syntax& syntax) {
  syntax.flags.push_back(
      {"out", "FILE.json", "The JSON file (default " + syntax.command + ".json)", "Output"});
  syntax.flags.push_back({"overwrite", "", "Replace that file", "Output"});
}

JsonFile::JsonFile(const Syntax& syntax, Arguments& arguments) {
  const std::optional<std::string> named = arguments.take("out");
  path_ = named.value_or(syntax.command + ".json");
  if (named) {
    arguments.guard_file(path_);
  } else if (!arguments.take_switch("overwrite")) {
    for (int number = 2; exists(path_); ++number)
      path_ = fmt::format("{}-{}.json", syntax.command, number);
  }
  if (is_directory(path_) || access(absolute(path_).parent_path().c_str(), W_OK) != 0) {
    throw InputError(fmt::format("cannot write {}; choose another --out", path_.string()));
  }
}

void JsonFile::write(const nlohmann::ordered_json& body) const {
  nlohmann::ordered_json json{{"format_version", 1},
                              {"version", version()},
                              {"processor", processor_name()},
                              {"cores", available_cores()}};
  json.update(body);
  write_atomically(path_, [&](std::ostream& stream) { stream << json.dump(2) << '\n'; });
  fmt::print("Wrote {}\n", path_.string());
}

}  // namespace activedisks::cli
