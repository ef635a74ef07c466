#pragma once

// What an instruction can see. NVIDIA does not document its machine code, so the meanings given
// here to instructions are inferred. They are borne out if a whole run gives the CPU's bits.

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <functional>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "tests/kernels/cuda/interpreter/timing.hpp"

namespace interpreter {

inline constexpr std::uint32_t lanes = 32;
inline constexpr std::uint32_t everyone = ~0U;
inline constexpr std::uint64_t sector_bytes = 32;

template <class T>
using Lanes = std::array<T, lanes>;
using Words = Lanes<std::uint32_t>;

template <class Function>
auto by_lane(Function function) {
  Lanes<decltype(function(0U))> values;
  for (std::uint32_t lane = 0; lane < lanes; ++lane) values[lane] = function(lane);
  return values;
}

template <class Function>
std::uint32_t lanes_where(Function function) {
  std::uint32_t mask = 0;
  for (std::uint32_t lane = 0; lane < lanes; ++lane) mask |= std::uint32_t{function(lane)} << lane;
  return mask;
}

inline std::uint32_t bit(std::uint32_t mask, std::uint32_t lane) { return mask >> lane & 1; }

struct Block {
  std::uint32_t number = 0;
  /// Bank 0 has the sizes of the launch, and its arguments.
  std::array<std::vector<std::uint8_t>, 3> constants;
  std::vector<std::uint8_t> shared;
  /// The sectors of global memory that it has read and written.
  std::unordered_set<std::uint64_t> read;
  std::unordered_set<std::uint64_t> written;
  /// By address, over this block and those before it.
  std::unordered_map<std::uint64_t, std::uint64_t> global_atomics;
};

struct Warp {
  static constexpr std::uint32_t local_bytes = 64;

  Block* block = nullptr;
  std::uint32_t first_thread = 0;
  /// The lanes that execute the present instruction.
  std::uint32_t active = 0;
  Traffic traffic;
  /// A uniform register or predicate is held as 32 equal ones.
  alignas(64) std::array<Words, first_uniform_register + 64> registers{};
  std::array<std::uint32_t, 2 * first_uniform_predicate> predicates{};
  Lanes<std::array<std::uint8_t, local_bytes>> local{};

  std::uint32_t test(const Operand& predicate) const {
    const std::uint32_t mask =
        predicate.index == true_predicate ? everyone : predicates[predicate.index];
    return predicate.inverted ? ~mask : mask;
  }

  /// The bits of an operand, or of the `next`-th word after it, before any change of sign.
  Words raw(const Operand& operand, std::uint32_t next = 0) const {
    if (operand.kind == Operand::Kind::reg) {
      return registers[operand.index == zero_register ? zero_register : operand.index + next];
    }
    if (operand.kind == Operand::Kind::number) return splat(operand.value >> (32 * next));
    const auto constant = [&](std::uint32_t lane) {
      std::uint32_t word = 0;
      const std::uint32_t offset = registers[operand.index][lane] + operand.value + 4 * next;
      std::memcpy(&word, &block->constants.at(operand.bank).at(offset), 4);
      return word;
    };
    return operand.index == zero_register ? splat(constant(0)) : by_lane(constant);
  }

  Words integers(const Operand& operand) const {
    const Words bits = raw(operand);
    if (!operand.negated && !operand.inverted) return bits;
    return by_lane([&](auto lane) { return ~bits[lane] + (operand.negated ? 1 : 0); });
  }

  Lanes<std::uint64_t> pairs(const Operand& operand) const {
    const Words low = raw(operand);
    const Words high = raw(operand, 1);
    return by_lane([&](auto lane) { return std::uint64_t{high[lane]} << 32 | low[lane]; });
  }

  void set(const Operand& target, const Words& values, std::uint32_t next = 0) {
    if (target.index == zero_register) return;
    Words& row = registers[target.index + next];
    const std::uint32_t mask = target.index >= first_uniform_register ? everyone : active;
    row = mask == everyone
              ? values
              : by_lane([&](auto lane) { return bit(mask, lane) ? values[lane] : row[lane]; });
  }

  void set(const Operand& target, const Lanes<std::uint64_t>& values) {
    for (const std::uint32_t half : {0, 1}) {
      set(target, by_lane([&](auto lane) { return std::uint32_t(values[lane] >> 32 * half); }),
          half);
    }
  }

  void set(const Operand& predicate, std::uint32_t values) {
    const std::uint32_t mask = predicate.index >= first_uniform_predicate ? everyone : active;
    predicates[predicate.index] = (predicates[predicate.index] & ~mask) | (values & mask);
  }

  static Words splat(std::uint32_t value) {
    return by_lane([&](auto) { return value; });
  }
};

using Action = std::function<void(Warp&)>;

// Each of these is empty for an instruction that it does not know.
Action integer_action(const Instruction& instruction);
Action logic_action(const Instruction& instruction);
Action real_action(const Instruction& instruction);
Action transfer_action(const Instruction& instruction);

/// For the instructions that set a predicate: whether the order of two numbers passes its test.
class Comparison {
 public:
  explicit Comparison(const Instruction& instruction)
      : is_or_(instruction.has("OR")), is_xor_(instruction.has("XOR")) {
    const std::string& name = instruction.modifiers.at(0);
    const bool ordinary = name != "NAN";
    less_ = name[0] == 'L' || name.starts_with("NE") || name == "NUM";
    greater_ = name[0] == 'G' || name.starts_with("NE") || name == "NUM";
    equal_ = ordinary && (name[0] == 'E' || name == "NUM" || (name[0] != 'N' && name[1] == 'E'));
    unordered_ = !ordinary || name.ends_with('U');
  }

  template <class T>
  std::uint32_t operator()(const Lanes<T>& a, const Lanes<T>& b) const {
    const std::uint32_t less = lanes_where([&](auto lane) { return a[lane] < b[lane]; });
    const std::uint32_t greater = lanes_where([&](auto lane) { return a[lane] > b[lane]; });
    const std::uint32_t equal = lanes_where([&](auto lane) { return a[lane] == b[lane]; });
    return (less_ ? less : 0) | (greater_ ? greater : 0) | (equal_ ? equal : 0) |
           (unordered_ ? ~(less | greater | equal) : 0);
  }

  std::uint32_t combine(std::uint32_t result, std::uint32_t other) const {
    return is_or_ ? result | other : is_xor_ ? result ^ other : result & other;
  }

 private:
  bool is_or_;
  bool is_xor_;
  bool less_;
  bool greater_;
  bool equal_;
  bool unordered_;
};

}  // namespace interpreter
