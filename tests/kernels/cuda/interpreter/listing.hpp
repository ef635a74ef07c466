#pragma once

// Disassembled sm_80 kernels, as validation/benchmarks/sass.py writes them.

#include <algorithm>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace interpreter {

/// Uniform registers and predicates are numbered after those that each lane has.
inline constexpr std::uint32_t zero_register = 255;
inline constexpr std::uint32_t first_uniform_register = 256;
inline constexpr std::uint32_t true_predicate = 7;
inline constexpr std::uint32_t first_uniform_predicate = 8;

struct Operand {
  enum class Kind : std::uint8_t { reg, predicate, number, constant, address, name };

  Kind kind = Kind::number;
  /// The register or predicate. For a constant or an address, a register that is added.
  std::uint32_t index = zero_register;
  /// A number's bits, or the offset of a constant or an address. Labels are numbers.
  std::int64_t value = 0;
  /// A number, to an instruction for floating point.
  double real = 0;
  /// −x, ~x or !p, and |x|.
  bool negated = false;
  bool inverted = false;
  bool absolute = false;
  std::uint32_t bank = 0;
  /// An address is `scale` times its register, plus a uniform one, plus the offset.
  std::uint32_t scale = 1;
  std::uint32_t uniform = zero_register;
  std::string name;
};

/// What the compiler tells the scheduler. A warp has six signals, and the number 7 names none.
struct Control {
  /// The cycles before the next instruction may issue.
  std::uint32_t stall;
  /// The signals that come once the result has been written, and the operands read.
  std::uint32_t written;
  std::uint32_t read;
  /// A bit for each signal that must have come.
  std::uint32_t awaited;
};

struct Instruction {
  std::string text;
  Operand guard;
  std::string opcode;
  std::vector<std::string> modifiers;
  std::vector<Operand> operands;
  Control control;

  bool has(std::string_view modifier) const { return std::ranges::count(modifiers, modifier) > 0; }
};

struct Parameter {
  std::uint32_t offset;
  std::uint32_t size;
};

struct Listing {
  std::vector<Instruction> code;
  std::vector<Parameter> parameters;
  /// Bank 2, which holds the kernel's own constants.
  std::vector<std::uint8_t> constants;
  std::uint32_t shared_bytes;
  std::uint32_t registers;
};

/// By mangled name.
std::map<std::string, Listing> read_listings(const std::string& file);

}  // namespace interpreter
