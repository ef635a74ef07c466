// Operations on bits and on predicates.

#include "tests/kernels/cuda/interpreter/warp.hpp"

namespace interpreter {
namespace {

/// Any function of three bits, from its truth table.
Words look_up(std::int64_t table, const Words& a, const Words& b, const Words& c) {
  Words result{};
  for (std::uint32_t row = 0; row < 8; ++row) {
    if (bit(table, row) == 0) continue;
    for (std::uint32_t lane = 0; lane < lanes; ++lane) {
      result[lane] |= (a[lane] ^ (bit(row, 2) - 1)) & (b[lane] ^ (bit(row, 1) - 1)) &
                      (c[lane] ^ (bit(row, 0) - 1));
    }
  }
  return result;
}

/// It may begin with a predicate, which is set where the result is not zero.
Action combine_bits(const Instruction& instruction) {
  const bool tests = instruction.operands[0].kind == Operand::Kind::predicate;
  return [tests, o = instruction.operands.data() + (tests ? 1 : 0)](Warp& warp) {
    const Words result =
        look_up(o[4].value, warp.integers(o[1]), warp.integers(o[2]), warp.integers(o[3]));
    warp.set(o[0], result);
    if (tests)
      warp.set(o[-1], lanes_where([&](auto lane) { return result[lane] != 0; }) | warp.test(o[5]));
  };
}

Action combine_predicates(const Instruction& instruction) {
  return [&o = instruction.operands](Warp& warp) {
    const auto [a, b, c] =
        std::array<Words, 3>{{{warp.test(o[2])}, {warp.test(o[3])}, {warp.test(o[4])}}};
    warp.set(o[0], look_up(o[5].value, a, b, c)[0]);
    warp.set(o[1], look_up(o[6].value, a, b, c)[0]);
  };
}

/// One word of a shifted pair.
Action funnel_shift(const Instruction& instruction) {
  const bool left = instruction.has("L");
  const bool high = instruction.has("HI");
  const bool wraps = instruction.has("W");
  const bool is_signed = instruction.has("S32") || instruction.has("S64");
  const std::uint32_t width = instruction.has("U64") || instruction.has("S64") ? 64 : 32;
  return [=, &o = instruction.operands](Warp& warp) {
    const Words lower = warp.raw(o[1]);
    const Words amounts = warp.raw(o[2]);
    const Words upper = warp.raw(o[3]);
    warp.set(
        o[0], by_lane([&](auto lane) {
          const std::uint64_t pair = std::uint64_t{upper[lane]} << 32 | lower[lane];
          const std::uint32_t by = wraps ? amounts[lane] % width : std::min(amounts[lane], width);
          const std::uint64_t shifted = is_signed && !left ? std::int64_t(pair) >> std::min(by, 63U)
                                        : by == 64         ? 0
                                        : left             ? pair << by
                                                           : pair >> by;
          return std::uint32_t(high ? shifted >> 32 : shifted);
        }));
  };
}

/// Each digit of the selector picks one of eight bytes, or its sign.
std::uint32_t permute(std::uint64_t bytes, std::uint32_t selector) {
  std::uint32_t result = 0;
  for (std::uint32_t k = 0; k < 4; ++k, selector >>= 4) {
    const auto byte = static_cast<std::uint8_t>(bytes >> 8 * (selector & 7));
    result |= std::uint32_t(selector & 8 ? (byte >> 7) * 0xFF : byte) << 8 * k;
  }
  return result;
}

Action permute_bytes(const Instruction& instruction) {
  return [&o = instruction.operands](Warp& warp) {
    const Words a = warp.raw(o[1]);
    const Words selector = warp.raw(o[2]);
    const Words b = warp.raw(o[3]);
    warp.set(o[0], by_lane([&](auto lane) {
               return permute(std::uint64_t{b[lane]} << 32 | a[lane], selector[lane]);
             }));
  };
}

Action select_words(const Instruction& instruction) {
  return [&o = instruction.operands](Warp& warp) {
    const Words a = warp.raw(o[1]);
    const Words b = warp.raw(o[2]);
    const std::uint32_t first = warp.test(o[3]);
    warp.set(o[0], by_lane([&](auto lane) { return bit(first, lane) ? a[lane] : b[lane]; }));
  };
}

Action pack_predicates(const Instruction& instruction) {
  return [&o = instruction.operands](Warp& warp) {
    const Words rest = warp.raw(o[2]);
    const auto wanted = static_cast<std::uint32_t>(o[3].value);
    warp.set(o[0], by_lane([&](auto lane) {
               std::uint32_t packed = 0;
               for (std::uint32_t p = 0; p < true_predicate; ++p)
                 packed |= bit(warp.predicates[p], lane) << p;
               return (packed & wanted) | (rest[lane] & ~wanted);
             }));
  };
}

Action unpack_predicates(const Instruction& instruction) {
  return [&o = instruction.operands](Warp& warp) {
    const Words packed = warp.raw(o[1]);
    for (std::uint32_t p = 0; p < true_predicate; ++p) {
      if (bit(o[2].value, p) == 0) continue;
      warp.set({.index = p}, lanes_where([&](auto lane) { return bit(packed[lane], p) != 0; }));
    }
  };
}

Action of_each_word(const Instruction& instruction, std::uint32_t (*function)(std::uint32_t)) {
  return [function, &o = instruction.operands](Warp& warp) {
    const Words a = warp.integers(o[1]);
    warp.set(o[0], by_lane([&](auto lane) { return function(a[lane]); }));
  };
}

std::uint32_t ones(std::uint32_t x) { return std::popcount(x); }
std::uint32_t highest_one(std::uint32_t x) { return std::bit_width(x) - 1; }
std::uint32_t zeros_above(std::uint32_t x) { return x == 0 ? everyone : std::countl_zero(x); }
std::uint32_t reversed(std::uint32_t x) {
  return lanes_where([&](auto place) { return bit(x, 31 - place) != 0; });
}

}  // namespace

Action logic_action(const Instruction& instruction) {
  const std::string& opcode = instruction.opcode;
  if (opcode == "LOP3") return combine_bits(instruction);
  if (opcode == "PLOP3") return combine_predicates(instruction);
  if (opcode == "SHF") return funnel_shift(instruction);
  if (opcode == "PRMT" && instruction.modifiers.empty()) return permute_bytes(instruction);
  if (opcode == "SEL") return select_words(instruction);
  if (opcode == "P2R" && instruction.modifiers.empty()) return pack_predicates(instruction);
  if (opcode == "R2P") return unpack_predicates(instruction);
  if (opcode == "POPC") return of_each_word(instruction, ones);
  if (opcode == "BREV") return of_each_word(instruction, reversed);
  if (opcode == "FLO" && instruction.has("U32")) {
    return of_each_word(instruction, instruction.has("SH") ? zeros_above : highest_one);
  }
  return {};
}

}  // namespace interpreter
