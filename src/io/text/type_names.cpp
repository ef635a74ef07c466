#include "io/text/type_names.hpp"

#include <algorithm>
#include <tuple>

#include "io/text/fields.hpp"

namespace activedisks {

void TypeNames::add(std::string_view name) {
  auto found = numbers_.find(name);
  if (found == numbers_.end()) found = numbers_.emplace(name, numbers_.size()).first;
  rows_.push_back(found->second);
}

std::vector<std::uint32_t> TypeNames::ranks() && {
  std::vector<std::tuple<double, std::string_view, std::uint32_t>> in_order;
  for (const auto& [name, number] : numbers_) {
    in_order.emplace_back(parse_decimal(name).value_or(name == "X" ? -1 : 0), name, number);
  }
  std::ranges::sort(in_order);
  std::vector<std::uint32_t> rank_of(in_order.size());
  for (std::uint32_t rank = 0; rank < in_order.size(); ++rank) {
    rank_of[std::get<2>(in_order[rank])] = rank;
  }
  for (std::uint32_t& type : rows_) type = rank_of[type];
  return std::move(rows_);
}

}  // namespace activedisks
