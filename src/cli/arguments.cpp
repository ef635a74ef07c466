#include "cli/arguments.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#define CXXOPTS_NO_REGEX
#include <cxxopts.hpp>

#include "run/source.hpp"
#include "settings/values.hpp"

namespace activedisks::cli {
namespace {

std::string swapped(std::string text, char from, char to) {
  std::ranges::replace(text, from, to);
  return text;
}

std::string flag_of(const std::string& key) { return "--" + swapped(key, '_', '-'); }

cxxopts::Options describe(const Syntax& syntax, std::vector<std::string>& groups) {
  cxxopts::Options options("activedisks " + syntax.command, syntax.description + "\n");
  std::vector<std::string> usage = syntax.operands;
  if (!syntax.synopsis.empty()) usage.push_back(syntax.synopsis);
  options.custom_help(fmt::format("{} [options]", fmt::join(usage, " ")));
  options.set_width(100).allow_unrecognised_options();
  for (const Flag& flag : syntax.flags) {
    if (std::ranges::count(groups, flag.group) == 0) groups.push_back(flag.group);
    const auto value =
        flag.placeholder.empty() ? cxxopts::value<bool>() : cxxopts::value<std::string>();
    options.add_option(flag.group, "", cxxopts::OptionNames{flag.name}, flag.help, value,
                       flag.placeholder);
  }
  return options;
}

/// Spells each of the command's flags as cxxopts knows it, however it was typed: -N,
/// --Sample_Every. cxxopts reads a name of one letter only in its short form.
std::vector<std::string> respelt(const Syntax& syntax, std::span<const std::string> words) {
  std::vector<std::string> adapted{"activedisks"};
  for (const std::string& word : words) {
    const std::size_t dashes = word.starts_with("--") ? 2 : word.starts_with('-') ? 1 : 0;
    const std::size_t end = std::min(word.find('='), word.size());
    const std::string name = swapped(key_for(word.substr(dashes, end - dashes)), '_', '-');
    if (dashes == 0 || std::ranges::count(syntax.flags, name, &Flag::name) == 0) {
      adapted.push_back(word);
      continue;
    }
    if (end < word.size()) require_text("--" + name, word.substr(end + 1));
    adapted.push_back(name.size() > 1 ? "--" + name + word.substr(end) : "-" + name);
    if (name.size() == 1 && end < word.size()) adapted.push_back(word.substr(end + 1));
  }
  return adapted;
}

[[noreturn]] void reject_missing_value(const std::string& flag) {
  throw InputError(flag + " needs a value, but it is empty; is a shell variable unset?");
}

[[noreturn]] void reject_flag(const Syntax& syntax, const std::string& word) {
  std::vector<std::string> names{"help"};
  for (const Flag& flag : syntax.flags) names.push_back(flag.name);
  const std::string name = word.substr(0, word.find('='));
  throw InputError(fmt::format("{} has no option {}{}", syntax.command, name,
                               suggest(name.substr(name.find_first_not_of('-')), names, "--")));
}

Arguments collect(const Syntax& syntax, const cxxopts::ParseResult& parsed) {
  Arguments arguments;
  for (const cxxopts::KeyValue& given : parsed.arguments()) {
    if (given.value().starts_with("--")) reject_missing_value("--" + given.key());
    require_text("--" + given.key(), given.value());
    // The last of a repeated flag holds, but stages follow one another.
    std::string& value = arguments.values[swapped(given.key(), '-', '_')];
    value = given.key() == "stage" && !value.empty() ? fmt::format("{};{}", value, given.value())
                                                     : given.value();
  }
  for (const std::string& word : parsed.unmatched()) {
    if (word.starts_with('-') && word.find_first_not_of('-') != std::string::npos)
      reject_flag(syntax, word);
    arguments.operands.push_back(word);
  }
  const std::size_t given = arguments.operands.size();
  if (given < syntax.operands.size() && !syntax.operands[given].starts_with('[')) {
    throw InputError(
        fmt::format("{} needs {}; see --help", syntax.command, syntax.operands[given]));
  }
  const auto repeats = [](const std::string& operand) { return operand.ends_with("..."); };
  if (given > syntax.operands.size() && std::ranges::none_of(syntax.operands, repeats)) {
    throw InputError(
        fmt::format("unexpected '{}'; see --help", arguments.operands[syntax.operands.size()]));
  }
  for (std::size_t k = 0; k < given; ++k) {
    require_text(syntax.operands[std::min(k, syntax.operands.size() - 1)], arguments.operands[k]);
  }
  return arguments;
}

}  // namespace

Syntax& Syntax::with_settings(const std::vector<std::string>& keys) {
  for (const std::string& key : keys) {
    const Setting& setting = find_setting(key);
    flags.push_back({setting.flag(), setting.placeholder, setting.help, setting.group});
  }
  return *this;
}

Syntax& Syntax::with_reading() {
  flags.insert(flags.end(),
               {{"box", "L", "The side Lx in the file's unit, if it lacks a box", "Input"},
                {"aspect", "A", "Lx / Ly, for such a file (default 1)", "Input"},
                {"periodic", "AXES", "Along which the box repeats: xy, x, y or none", "Input"},
                {"diameter", "D", find_setting("diameter").help, "Input"},
                {"columns", "LIST", find_setting("columns").help, "Input"}});
  return *this;
}

std::optional<std::string> Arguments::take(const std::string& key) {
  auto entry = values.extract(key);
  return entry ? std::optional(std::move(entry.mapped())) : std::nullopt;
}

std::string Arguments::take_required(const std::string& key) {
  if (auto text = take(key)) return *text;
  throw InputError(flag_of(key) + " is required; see --help");
}

std::optional<double> Arguments::take_number(const std::string& key) {
  const auto text = take(key);
  return text ? std::optional(to_number(flag_of(key), *text)) : std::nullopt;
}

std::optional<std::uint64_t> Arguments::take_count(const std::string& key) {
  const auto text = take(key);
  return text ? std::optional(to_count(flag_of(key), *text)) : std::nullopt;
}

bool Arguments::take_switch(const std::string& key) {
  return to_flag(flag_of(key), take(key).value_or("false"));
}

ReadOptions Arguments::take_reading(Notify warn) {
  Settings given;
  for (const char* key : {"box", "aspect", "diameter", "columns"})
    given.insert(values.extract(key));
  ReadOptions options = reading_of(to_options(given), std::move(warn));
  options.hints.periodic = take("periodic");
  return options;
}

void Arguments::guard_file(const std::filesystem::path& file) {
  if (take_switch("overwrite") || !exists(file)) return;
  throw InputError(file.string() + " already exists; add --overwrite to replace it");
}

std::optional<Arguments> parse(const Syntax& syntax, std::span<const std::string> words) {
  std::vector<std::string> groups;
  cxxopts::Options options = describe(syntax, groups);
  if (std::ranges::count(words, "--help") + std::ranges::count(words, "-h") > 0) {
    fmt::print("{}", options.help(groups));
    return std::nullopt;
  }
  const std::vector<std::string> adapted = respelt(syntax, words);
  std::vector<const char*> argv(adapted.size());
  std::ranges::transform(adapted, argv.begin(), &std::string::c_str);
  try {
    return collect(syntax, options.parse(static_cast<int>(argv.size()), argv.data()));
  } catch (const cxxopts::exceptions::missing_argument&) {
    reject_missing_value(words.back());
  } catch (const cxxopts::exceptions::exception& error) {
    throw InputError(error.what());
  }
}

}  // namespace activedisks::cli
