#pragma once

#include <string>
#include <vector>

#include "settings/table.hpp"
#include "settings/toml_file.hpp"

namespace activedisks {

/// The values that a key of a scan file takes: one, a list, or a range such as
/// {from = 1, to = 1000, points = 4, spacing = "log"} or {from = 0.1, to = 0.5, step = 0.05}.
std::vector<std::string> values_of(const Setting& setting, const toml::node& node);

}  // namespace activedisks
