#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace activedisks {

/// A column of types, which may be numbers or names.
class TypeNames {
 public:
  void add(std::string_view name);
  /// By row: the type's place in order of number or of name. X, which is no element, comes first.
  std::vector<std::uint32_t> ranks() &&;

 private:
  /// Numbered as they first appear.
  std::map<std::string, std::uint32_t, std::less<>> numbers_;
  std::vector<std::uint32_t> rows_;
};

}  // namespace activedisks
