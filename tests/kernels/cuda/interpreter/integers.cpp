// Integer arithmetic. Wide sums are chains of instructions that pass a carry in a predicate.

#include "tests/kernels/cuda/interpreter/warp.hpp"

namespace interpreter {
namespace {

/// The operands of an instruction that adds: a target, carries out, terms, and carries in.
struct Sum {
  explicit Sum(const Instruction& instruction) : target(instruction.operands.at(0)) {
    for (std::size_t i = 1; i < instruction.operands.size(); ++i) {
      const Operand& operand = instruction.operands[i];
      const bool is_carry = operand.kind == Operand::Kind::predicate;
      (!is_carry ? terms : terms.empty() ? carries_out : carries_in).push_back(operand);
    }
  }

  /// A negated term is ~x + 1, which carries if x is zero.
  static void add(Lanes<std::uint64_t>& total, const Warp& warp, const Operand& term) {
    const Words bits = warp.raw(term);
    const std::uint32_t flip = term.negated || term.inverted ? everyone : 0;
    for (std::uint32_t lane = 0; lane < lanes; ++lane) {
      total[lane] += std::uint64_t{bits[lane] ^ flip} + (term.negated ? 1 : 0);
    }
  }

  void add_carries(Lanes<std::uint64_t>& total, const Warp& warp) const {
    for (const Operand& carry : carries_in) {
      const std::uint32_t mask = warp.test(carry);
      for (std::uint32_t lane = 0; lane < lanes; ++lane) total[lane] += bit(mask, lane);
    }
  }

  void finish(Warp& warp, Lanes<std::uint64_t> total) const {
    add_carries(total, warp);
    warp.set(target, by_lane([&](auto lane) { return std::uint32_t(total[lane]); }));
    for (std::size_t k = 0; k < carries_out.size(); ++k) {
      warp.set(carries_out[k], lanes_where([&](auto lane) { return total[lane] >> 32 > k; }));
    }
  }

  Operand target;
  std::vector<Operand> carries_out;
  std::vector<Operand> terms;
  std::vector<Operand> carries_in;
};

Action add_three(const Instruction& instruction) {
  return [sum = Sum(instruction)](Warp& warp) {
    Lanes<std::uint64_t> total{};
    for (const Operand& term : sum.terms) Sum::add(total, warp, term);
    sum.finish(warp, total);
  };
}

/// (a << shift) + b, or the same with the high word of (c, a) << shift.
Action shift_and_add(const Instruction& instruction) {
  const bool high = instruction.has("HI");
  const bool extends = instruction.has("SX32");
  return [=, sum = Sum(instruction)](Warp& warp) {
    const Words a = warp.integers(sum.terms[0]);
    const Words c = high && !extends ? warp.integers(sum.terms[2]) : by_lane([&](auto lane) {
      return std::uint32_t(std::int32_t(a[lane]) >> 31);
    });
    Lanes<std::uint64_t> total = by_lane([&](auto lane) {
      const std::uint64_t shifted = (std::uint64_t{c[lane]} << 32 | a[lane])
                                    << sum.terms.back().value;
      return high ? shifted >> 32 : shifted & everyone;
    });
    Sum::add(total, warp, sum.terms[1]);
    sum.finish(warp, total);
  };
}

Action multiply_and_add(const Instruction& instruction) {
  if (!instruction.has("WIDE") && !instruction.has("HI")) {
    return [sum = Sum(instruction)](Warp& warp) {
      const Words a = warp.integers(sum.terms[0]);
      const Words b = warp.integers(sum.terms[1]);
      Lanes<std::uint64_t> total =
          by_lane([&](auto lane) { return std::uint64_t{a[lane] * b[lane]}; });
      Sum::add(total, warp, sum.terms[2]);
      sum.finish(warp, total);
    };
  }
  const bool high = instruction.has("HI");
  const bool is_unsigned = instruction.has("U32");
  return [=, sum = Sum(instruction)](Warp& warp) {
    const auto widen = [&](std::uint32_t x) -> std::uint64_t {
      return is_unsigned ? std::int64_t{x} : std::int32_t(x);
    };
    const Words a = warp.integers(sum.terms[0]);
    const Words b = warp.integers(sum.terms[1]);
    Lanes<std::uint64_t> c = warp.pairs(sum.terms[2]);
    if (sum.terms[2].negated) c = by_lane([&](auto lane) { return 0 - c[lane]; });
    auto total = by_lane([&](auto lane) { return widen(a[lane]) * widen(b[lane]) + c[lane]; });
    sum.add_carries(total, warp);
    if (high) {
      warp.set(sum.target, by_lane([&](auto lane) { return std::uint32_t(total[lane] >> 32); }));
    } else {
      warp.set(sum.target, total);
    }
    for (const Operand& carry : sum.carries_out) {
      warp.set(carry, lanes_where([&](auto lane) { return total[lane] < c[lane]; }));
    }
  };
}

/// Flipping the sign bits makes an unsigned comparison a signed one.
Words ordered(const Warp& warp, const Operand& operand, bool is_unsigned) {
  const Words bits = warp.integers(operand);
  return is_unsigned ? bits : by_lane([&](auto lane) { return bits[lane] ^ 1U << 31; });
}

/// With EX, these are high words, and a last predicate has the verdict on the low ones.
Action compare_integers(const Instruction& instruction) {
  const bool is_unsigned = instruction.has("U32");
  const bool extends = instruction.has("EX");
  return [=, compare = Comparison(instruction), &o = instruction.operands](Warp& warp) {
    const Words a = ordered(warp, o[2], is_unsigned);
    const Words b = ordered(warp, o[3], is_unsigned);
    std::uint32_t result = compare(a, b);
    if (extends) {
      const std::uint32_t tied = lanes_where([&](auto lane) { return a[lane] == b[lane]; });
      result = (result & ~tied) | (warp.test(o[5]) & tied);
    }
    const std::uint32_t other = warp.test(o[4]);
    warp.set(o[0], compare.combine(result, other));
    warp.set(o[1], compare.combine(~result, other));
  };
}

Action minimum_or_maximum(const Instruction& instruction) {
  return [is_unsigned = instruction.has("U32"), &o = instruction.operands](Warp& warp) {
    const Words a = ordered(warp, o[1], is_unsigned);
    const Words b = ordered(warp, o[2], is_unsigned);
    const std::uint32_t minimum = warp.test(o[3]);
    warp.set(o[0], by_lane([&](auto lane) {
               const auto [low, high] = std::minmax(a[lane], b[lane]);
               return (bit(minimum, lane) ? low : high) ^ (is_unsigned ? 0 : 1U << 31);
             }));
  };
}

}  // namespace

Action integer_action(const Instruction& instruction) {
  const std::string& opcode = instruction.opcode;
  if (opcode == "IADD3") return add_three(instruction);
  if (opcode == "LEA") return shift_and_add(instruction);
  if (opcode == "IMAD") return multiply_and_add(instruction);
  if (opcode == "ISETP") return compare_integers(instruction);
  if (opcode == "IMNMX") return minimum_or_maximum(instruction);
  if (opcode != "IABS") return {};
  return [&o = instruction.operands](Warp& warp) {
    const Words a = warp.integers(o[1]);
    warp.set(o[0], by_lane([&](auto lane) { return a[lane] >> 31 ? 0 - a[lane] : a[lane]; }));
  };
}

}  // namespace interpreter
