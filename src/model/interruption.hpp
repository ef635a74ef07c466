#pragma once

#include <cstddef>
#include <functional>

#include "model/stopwatch.hpp"

namespace activedisks {

/// While this lives, long work on this thread calls `check` about twenty times a second. It may
/// throw to abandon the work, so it is only for work whose half-done state can be thrown away.
class Interruptible {
 public:
  explicit Interruptible(std::function<void()> check);
  Interruptible(const Interruptible&) = delete;
  Interruptible& operator=(const Interruptible&) = delete;
  ~Interruptible();

 private:
  friend void allow_interruption();

  std::function<void()> check_;
  Stopwatch since_check_;
  Interruptible* outer_;
};

/// A point at which long work may be abandoned. It does nothing unless the thread is Interruptible.
void allow_interruption();
/// The same inside a loop whose rounds are short, given the number of the round.
inline void allow_interruption(std::size_t round) {
  if (round % 1024 == 0) allow_interruption();
}

}  // namespace activedisks
