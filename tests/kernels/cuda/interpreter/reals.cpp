// Floating point. A reciprocal is exact here and approximate on a GPU, but the compiler uses it
// only as the first guess of an exact division or square root.

#include <cmath>
#include <limits>

#include "tests/kernels/cuda/interpreter/warp.hpp"

namespace interpreter {
namespace {

template <class Real>
Lanes<Real> reals(const Warp& warp, const Operand& operand) {
  if (operand.kind == Operand::Kind::number)
    return by_lane([&](auto) { return Real(operand.real); });
  Lanes<Real> values;
  if constexpr (sizeof(Real) == 4) {
    values = std::bit_cast<Lanes<Real>>(warp.raw(operand));
  } else {
    values = std::bit_cast<Lanes<Real>>(warp.pairs(operand));
  }
  return by_lane([&](auto lane) {
    const Real value = operand.absolute ? std::abs(values[lane]) : values[lane];
    return operand.negated ? -value : value;
  });
}

void set_reals(Warp& warp, const Operand& target, const Lanes<float>& values) {
  warp.set(target, std::bit_cast<Words>(values));
}

void set_reals(Warp& warp, const Operand& target, const Lanes<double>& values) {
  warp.set(target, std::bit_cast<Lanes<std::uint64_t>>(values));
}

/// `function` takes three numbers. With two operands, it gets the second twice.
template <class Real, class Function>
Action calculate(const Instruction& instruction, Function function) {
  return [function, &o = instruction.operands](Warp& warp) {
    const auto a = reals<Real>(warp, o[1]);
    const auto b = reals<Real>(warp, o[2]);
    const auto c = reals<Real>(warp, o.back());
    set_reals(warp, o[0], by_lane([&](auto lane) { return function(a[lane], b[lane], c[lane]); }));
  };
}

template <class Real>
Action set_predicates(const Instruction& instruction) {
  const auto& o = instruction.operands;
  if (instruction.has("MIN")) return {};
  if (instruction.has("MAX")) {
    // Whether the first is the maximum, and whether neither is a number.
    return [&o](Warp& warp) {
      const auto a = reals<Real>(warp, o[2]);
      const auto b = reals<Real>(warp, o[3]);
      warp.set(o[0], lanes_where([&](auto k) { return a[k] > b[k] || std::isnan(b[k]); }));
      warp.set(o[1], lanes_where([&](auto k) { return std::isnan(a[k]) && std::isnan(b[k]); }));
    };
  }
  return [compare = Comparison(instruction), &o](Warp& warp) {
    const std::uint32_t result = compare(reals<Real>(warp, o[2]), reals<Real>(warp, o[3]));
    warp.set(o[0], compare.combine(result, warp.test(o[4])));
  };
}

template <class Real>
Action arithmetic(const Instruction& instruction) {
  const std::string operation = instruction.opcode.substr(1);
  const auto& o = instruction.operands;
  if (operation == "SETP") return set_predicates<Real>(instruction);
  if (operation == "MNMX" && instruction.has("NAN")) {
    return [&o](Warp& warp) {
      const auto a = reals<Real>(warp, o[1]);
      const auto b = reals<Real>(warp, o[2]);
      const std::uint32_t least = warp.test(o[3]);
      set_reals(warp, o[0], by_lane([&](auto k) {
                  return std::isnan(b[k]) ? b[k]
                         : bit(least, k)  ? std::min(a[k], b[k])
                                          : std::max(a[k], b[k]);
                }));
    };
  }
  if (!instruction.modifiers.empty()) return {};
  if (operation == "ADD")
    return calculate<Real>(instruction, [](Real a, Real b, Real) { return a + b; });
  if (operation == "MUL")
    return calculate<Real>(instruction, [](Real a, Real b, Real) { return a * b; });
  if (operation == "FMA") {
    return calculate<Real>(instruction, [](Real a, Real b, Real c) { return std::fma(a, b, c); });
  }
  if (operation != "SEL") return {};
  return [&o](Warp& warp) {
    const auto a = reals<Real>(warp, o[1]);
    const auto b = reals<Real>(warp, o[2]);
    const std::uint32_t first = warp.test(o[3]);
    set_reals(warp, o[0], by_lane([&](auto lane) { return bit(first, lane) ? a[lane] : b[lane]; }));
  };
}

/// A long double holds every integer of 64 bits.
template <class Real>
Action from_integer(const Instruction& instruction) {
  const bool wide = instruction.has("S64") || instruction.has("U64");
  const bool is_unsigned = instruction.has("U32") || instruction.has("U64");
  const bool upwards = instruction.has("RP");
  return [=, &o = instruction.operands](Warp& warp) {
    const Words low = warp.raw(o[1]);
    const auto pairs = wide ? warp.pairs(o[1]) : by_lane([&](auto lane) -> std::uint64_t {
      return is_unsigned ? std::int64_t{low[lane]} : std::int32_t(low[lane]);
    });
    set_reals(warp, o[0], by_lane([&](auto lane) {
                const long double exact =
                    is_unsigned ? 1.0L * pairs[lane] : 1.0L * std::int64_t(pairs[lane]);
                const auto nearest = static_cast<Real>(exact);
                return upwards && nearest < exact ? std::nextafter(nearest, Real(INFINITY))
                                                  : nearest;
              }));
  };
}

template <class Integer, class Real>
Action truncate(const Instruction& instruction) {
  return [&o = instruction.operands](Warp& warp) {
    using Limits = std::numeric_limits<Integer>;
    const auto values = reals<Real>(warp, o[1]);
    warp.set(o[0], by_lane([&](auto lane) -> std::make_unsigned_t<Integer> {
               if (std::isnan(values[lane])) return 0;
               if (values[lane] >= Real(Limits::max())) return Limits::max();
               return values[lane] <= Real(Limits::min()) ? Limits::min() : Integer(values[lane]);
             }));
  };
}

Action to_integer(const Instruction& instruction) {
  if (!instruction.has("TRUNC") || instruction.has("S64")) return {};
  if (instruction.has("F64")) return truncate<std::int32_t, double>(instruction);
  if (instruction.has("U64")) return truncate<std::uint64_t, float>(instruction);
  if (instruction.has("U32")) return truncate<std::uint32_t, float>(instruction);
  return truncate<std::int32_t, float>(instruction);
}

template <class Function>
Action from_double(const Instruction& instruction, Function function) {
  return [function, &o = instruction.operands](Warp& warp) {
    const auto values = reals<double>(warp, o[1]);
    set_reals(warp, o[0], by_lane([&](auto lane) { return function(values[lane]); }));
  };
}

Action reciprocal(const Instruction& instruction) {
  const auto& o = instruction.operands;
  if (instruction.has("RCP")) {
    return [&o](Warp& warp) {
      const auto a = reals<float>(warp, o[1]);
      set_reals(warp, o[0], by_lane([&](auto lane) { return 1 / a[lane]; }));
    };
  }
  const bool of_root = instruction.has("RSQ64H");
  if (!of_root && !instruction.has("RCP64H")) return {};
  // From the high word of a double to the high word of its reciprocal, or of its root's.
  return [of_root, &o](Warp& warp) {
    const Words high = warp.raw(o[1]);
    warp.set(o[0], by_lane([&](auto lane) {
               const double a = o[1].kind == Operand::Kind::number
                                    ? o[1].real
                                    : std::bit_cast<double>(std::uint64_t{high[lane]} << 32);
               return std::uint32_t(
                   std::bit_cast<std::uint64_t>(1 / (of_root ? std::sqrt(a) : a)) >> 32);
             }));
  };
}

}  // namespace

Action real_action(const Instruction& instruction) {
  const std::string& opcode = instruction.opcode;
  if (opcode == "MUFU") return reciprocal(instruction);
  if (opcode == "F2I") return to_integer(instruction);
  if (instruction.text.find("F2F.F32.F64 ") != std::string::npos)
    return from_double(instruction, [](double x) { return static_cast<float>(x); });
  if (instruction.text.find("FRND.F64.FLOOR ") != std::string::npos)
    return from_double(instruction, [](double x) { return std::floor(x); });
  if (opcode == "I2F") {
    return instruction.has("F64") ? from_integer<double>(instruction)
                                  : from_integer<float>(instruction);
  }
  if (opcode[0] == 'F') return arithmetic<float>(instruction);
  if (opcode[0] == 'D') return arithmetic<double>(instruction);
  return {};
}

}  // namespace interpreter
