// Moves between registers, lanes and memory. Global memory is the host's own.

#include <span>
#include <stdexcept>

#include "tests/kernels/cuda/interpreter/warp.hpp"

namespace interpreter {
namespace {

std::uint32_t bytes_of(const Instruction& instruction) {
  for (const auto& [modifier, bytes] : {std::pair{"U8", 1}, {"U16", 2}, {"64", 8}, {"128", 16}}) {
    if (instruction.has(modifier)) return bytes;
  }
  return 4;
}

/// Lanes that ask a bank of shared memory for different words must take turns.
class Banks {
 public:
  /// For the `item`-th word, or run of words if it has more than four bytes.
  void ask(std::uint32_t item, std::uint32_t bytes) {
    const std::uint32_t bank = item % (4 * lanes / std::max(bytes, 4U));
    const std::span asked(items_[bank].data(), counts_[bank]);
    if (std::ranges::count(asked, item) == 0) items_[bank][counts_[bank]++] = item;
  }
  std::uint32_t passes() const { return std::ranges::max(counts_); }

 private:
  Lanes<Words> items_;
  Words counts_{};
};

/// One instruction's way to memory.
class Port {
 public:
  Port(const Instruction& instruction, bool reads, bool writes)
      : bytes(bytes_of(instruction)),
        space_(instruction.opcode.back()),
        reads_(reads),
        writes_(writes),
        address_(*std::ranges::find(instruction.operands, Operand::Kind::address, &Operand::kind)) {
  }

  /// Calls visit(lane, its bytes) for each active lane.
  template <class Visit>
  void for_each(Warp& warp, Visit visit) const {
    const bool global = space_ != 'S' && space_ != 'L';
    const Operand base{.kind = Operand::Kind::reg, .index = address_.index};
    const Lanes<std::uint64_t> bases = warp.pairs(base);
    Banks banks;
    for (std::uint32_t left = warp.active; left != 0; left &= left - 1) {
      const std::uint32_t lane = std::countr_zero(left);
      std::uint64_t address =
          bases[lane] * address_.scale + warp.registers[address_.uniform][lane] + address_.value;
      if ((address & (bytes - 1)) != 0) throw std::runtime_error("a misaligned address");
      if (global) {
        if (reads_) warp.traffic.misses |= warp.block->read.insert(address / sector_bytes).second;
        if (writes_) warp.block->written.insert(address / sector_bytes);
        if (reads_ && writes_) ++warp.block->global_atomics[address];
        visit(lane, reinterpret_cast<std::uint8_t*>(address));  // NOLINT(performance-no-int-to-ptr)
      } else {
        address &= everyone;
        banks.ask(address / std::max(bytes, 4U), bytes);
        visit(lane,
              space_ == 'S' ? &warp.block->shared.at(address) : &warp.local[lane].at(address));
      }
    }
    warp.traffic.passes = banks.passes();
  }

  std::uint32_t bytes;

 private:
  char space_;
  bool reads_;
  bool writes_;
  Operand address_;
};

/// At most four bytes. A copy of a known size is much the quicker.
void copy_word(void* to, const void* from, std::uint32_t bytes) {
  if (bytes >= 4) return static_cast<void>(std::memcpy(to, from, 4));
  bytes == 2 ? std::memcpy(to, from, 2) : std::memcpy(to, from, 1);
}

/// Copies between memory and a lane's registers from `first` on.
template <bool loads>
Action transfer(const Instruction& instruction, std::uint32_t first) {
  return [first, port = Port(instruction, loads, !loads)](Warp& warp) {
    const std::uint32_t words = (port.bytes + 3) / 4;
    const std::uint32_t step = first == zero_register ? 0 : 1;
    port.for_each(warp, [&](std::uint32_t lane, std::uint8_t* memory) {
      for (std::uint32_t k = 0; k < words; ++k) {
        std::uint32_t& word = warp.registers[first + step * k][lane];
        if (loads && step != 0) word = 0, copy_word(&word, memory + 4 * k, port.bytes);
        if (!loads) copy_word(memory + 4 * k, &word, port.bytes);
      }
    });
  };
}

/// The old value goes to the operand before the address, if there is one.
Action atomic(const Instruction& instruction) {
  const auto& o = instruction.operands;
  const auto at = std::ranges::find(o, Operand::Kind::address, &Operand::kind) - o.begin();
  const bool counts = instruction.has("POPC");
  const bool adds = counts || instruction.has("ADD");
  const bool compares = instruction.has("CAS");
  const bool merges = instruction.has("OR");
  if (!adds && !compares && !merges && !instruction.has("EXCH")) return {};
  return [=, port = Port(instruction, true, true), &o](Warp& warp) {
    const auto given =
        counts ? by_lane([](auto) { return std::uint64_t{1}; }) : warp.pairs(o.back());
    const auto expected = compares ? warp.pairs(o[at + 1]) : given;
    Lanes<std::uint64_t> old{};
    port.for_each(warp, [&](std::uint32_t lane, std::uint8_t* memory) {
      std::memcpy(&old[lane], memory, port.bytes);
      if (compares && std::memcmp(memory, &expected[lane], port.bytes) != 0) return;
      const std::uint64_t value = adds     ? old[lane] + given[lane]
                                  : merges ? old[lane] | given[lane]
                                           : given[lane];
      std::memcpy(memory, &value, port.bytes);
    });
    if (at > 0 && port.bytes == 8) warp.set(o[at - 1], old);
    if (at > 0 && port.bytes == 4) {
      warp.set(o[at - 1], by_lane([&](auto lane) { return std::uint32_t(old[lane]); }));
    }
  };
}

Action copy_words(const Instruction& instruction, std::uint32_t bytes) {
  return [bytes, &o = instruction.operands](Warp& warp) {
    if (bytes == 8) return warp.set(o[0], warp.pairs(o[1]));
    const Words words = warp.raw(o[1]);
    const std::uint32_t kept = everyone >> (32 - 8 * bytes);
    warp.set(o[0], by_lane([&](auto lane) { return words[lane] & kept; }));
  };
}

Action read_special(const Instruction& instruction) {
  using Reader = std::uint32_t (*)(const Warp& warp, std::uint32_t lane);
  static const std::map<std::string, Reader> readers{
      {"SR_TID.X", [](const Warp& warp, std::uint32_t lane) { return warp.first_thread + lane; }},
      {"SR_CTAID.X", [](const Warp& warp, std::uint32_t) { return warp.block->number; }},
      {"SR_CTAID.Y", [](const Warp&, std::uint32_t) { return 0U; }},
      {"SR_LANEID", [](const Warp&, std::uint32_t lane) { return lane; }},
      {"SR_LTMASK", [](const Warp&, std::uint32_t lane) { return (1U << lane) - 1; }},
      {"SR_GEMASK", [](const Warp&, std::uint32_t lane) { return everyone << lane; }}};
  const auto reader = readers.find(instruction.operands[1].name);
  if (reader == readers.end()) return {};
  return [read = reader->second, &target = instruction.operands[0]](Warp& warp) {
    warp.set(target, by_lane([&](auto lane) { return read(warp, lane); }));
  };
}

/// As shfl.sync in PTX, over the whole warp.
Action shuffle(const Instruction& instruction) {
  const int direction = instruction.has("UP") ? -1 : instruction.has("DOWN") ? 1 : 0;
  if (direction == 0 && !instruction.has("IDX")) return {};
  return [direction, &o = instruction.operands](Warp& warp) {
    const Words values = warp.raw(o[2]);
    const Words amounts = warp.raw(o[3]);
    const Words limits = warp.raw(o[4]);
    const auto sources = by_lane([&](auto lane) {
      const auto amount = static_cast<int>(amounts[lane] % lanes);
      return direction == 0 ? amount : static_cast<int>(lane) + direction * amount;
    });
    const std::uint32_t valid = lanes_where([&](auto lane) {
      const auto limit = static_cast<int>(limits[lane] % lanes);
      return direction < 0 ? sources[lane] >= limit : sources[lane] <= limit;
    });
    warp.set(o[1],
             by_lane([&](auto lane) { return values[bit(valid, lane) ? sources[lane] : lane]; }));
    warp.set(o[0], valid);
  };
}

/// It may begin with a register, which gets the ballot.
Action vote(const Instruction& instruction) {
  if (!instruction.has("ANY") && !instruction.has("ALL")) return {};
  return [all = instruction.has("ALL"), &o = instruction.operands](Warp& warp) {
    const std::uint32_t ballot = warp.test(o.back()) & warp.active;
    if (o.size() == 3) warp.set(o[0], Warp::splat(ballot));
    warp.set(o[o.size() - 2], (all ? ballot == warp.active : ballot != 0) ? everyone : 0);
  };
}

Action match(const Instruction& instruction) {
  if (!instruction.has("ANY") || instruction.has("U64")) return {};
  return [&o = instruction.operands](Warp& warp) {
    const Words values = warp.raw(o[1]);
    warp.set(o[0], by_lane([&](auto lane) {
               return warp.active & lanes_where([&](auto k) { return values[k] == values[lane]; });
             }));
  };
}

/// The sum over the active lanes, or the value of the first.
Action to_uniform(const Instruction& instruction, bool sums) {
  return [sums, &o = instruction.operands](Warp& warp) {
    const Words values = warp.raw(o[1]);
    std::uint32_t sum = 0;
    for (std::uint32_t lane = 0; lane < lanes; ++lane) sum += bit(warp.active, lane) * values[lane];
    warp.set(o[0], Warp::splat(sums ? sum : values[std::countr_zero(warp.active)]));
  };
}

}  // namespace

Action transfer_action(const Instruction& instruction) {
  const std::string& opcode = instruction.opcode;
  if (instruction.has("S8") || instruction.has("S16")) return {};
  if (opcode == "MOV" || opcode == "LDC") return copy_words(instruction, bytes_of(instruction));
  if (opcode == "CS2R") return copy_words(instruction, 8);
  if (opcode == "S2R" || opcode == "S2UR") return read_special(instruction);
  if (opcode == "SHFL") return shuffle(instruction);
  if (opcode == "VOTE" || opcode == "VOTEU") return vote(instruction);
  if (opcode == "MATCH") return match(instruction);
  if (opcode == "R2UR") return to_uniform(instruction, false);
  if (opcode == "REDUX" && instruction.has("SUM")) return to_uniform(instruction, true);
  if (opcode == "ATOMG" || opcode == "ATOMS" || opcode == "RED") return atomic(instruction);
  if (opcode.size() <= 3 && opcode.starts_with("LD"))
    return transfer<true>(instruction, instruction.operands[0].index);
  if (opcode.size() <= 3 && opcode.starts_with("ST"))
    return transfer<false>(instruction, instruction.operands[1].index);
  return {};
}

}  // namespace interpreter
