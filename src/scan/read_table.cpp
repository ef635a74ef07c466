#include "scan/read_table.hpp"

#include <fstream>
#include <string_view>

#include "analysis/statistics.hpp"
#include "io/text_file.hpp"

namespace activedisks {
namespace {

std::vector<std::string_view> between_commas(std::string_view line) {
  std::vector<std::string_view> fields;
  for (std::size_t comma = 0; comma != std::string_view::npos; line.remove_prefix(comma + 1)) {
    comma = line.find(',');
    fields.push_back(line.substr(0, comma));
  }
  return fields;
}

}  // namespace

std::optional<Table> read_table(const std::filesystem::path& file) {
  std::ifstream stream(file);
  std::string line;
  if (!std::getline(stream, line)) return std::nullopt;
  Table table;
  for (const std::string_view name : between_commas(line)) table.columns.emplace_back(name);
  while (!stream.eof() && std::getline(stream, line)) {
    std::vector<double>& row = table.rows.emplace_back();
    for (const std::string_view field : between_commas(line)) {
      const std::optional<double> number = field.empty() ? not_a_number : parse_number(field);
      if (!number) return std::nullopt;
      row.push_back(*number);
    }
    if (row.size() != table.columns.size()) return std::nullopt;
  }
  // After a whole last line, one more read has failed and left nothing.
  if (!line.empty() || stream.bad()) return std::nullopt;
  return table;
}

}  // namespace activedisks
