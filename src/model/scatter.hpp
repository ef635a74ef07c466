#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "activedisks/state.hpp"
#include "model/parallel.hpp"
#include "model/random.hpp"

namespace activedisks {

/// A disk that finds no room in so many attempts goes in anyway.
inline constexpr std::uint32_t insertion_attempts = 12;

std::array<Range, 2> ids_by_species(const Parameters& parameters);

/// Places every disk at random in a periodic box, and returns those that found no room. The box is
/// filled in so many strips at once, which changes nothing but the time that it takes.
std::vector<std::uint32_t> scatter(State& state, Dice dice, std::size_t strips);

}  // namespace activedisks
