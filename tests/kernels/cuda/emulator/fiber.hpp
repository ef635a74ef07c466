#pragma once

#include <sanitizer/asan_interface.h>
#include <sanitizer/common_interface_defs.h>

#include <boost/context/detail/fcontext.hpp>
#include <cstddef>
#include <functional>
#include <vector>

namespace emulator {

namespace context = boost::context::detail;

/// A stack that can be left and returned to. Boost's own fiber class unwinds a stack that is
/// abandoned and does not tell ASan about switches, so this uses the layer beneath it.
class Fiber {
 public:
  /// Abandons whatever it was running.
  void start(const std::function<void()>& body) {
    if (!finished_) ASAN_UNPOISON_MEMORY_REGION(stack_.data(), stack_.size());
    body_ = &body;
    finished_ = false;
    other_side_ = context::make_fcontext(stack_.data() + stack_.size(), stack_.size(), enter);
  }

  bool finished() const { return finished_; }

  bool holds(const void* address) const {
    return address >= stack_.data() && address < stack_.data() + stack_.size();
  }

  /// Runs until the body suspends or returns.
  void resume() { jump(stack_.data(), stack_.size(), nullptr, nullptr); }
  void suspend() { jump(caller_stack_, caller_size_, &caller_stack_, &caller_size_); }

 private:
  void jump(const void* stack, std::size_t size, const void** from_stack, std::size_t* from_size) {
    void* fake_stack = nullptr;
    __sanitizer_start_switch_fiber(&fake_stack, stack, size);
    other_side_ = context::jump_fcontext(other_side_, this).fctx;
    __sanitizer_finish_switch_fiber(fake_stack, from_stack, from_size);
  }

  static void enter(context::transfer_t from) {
    Fiber& self = *static_cast<Fiber*>(from.data);
    __sanitizer_finish_switch_fiber(nullptr, &self.caller_stack_, &self.caller_size_);
    self.other_side_ = from.fctx;
    (*self.body_)();
    self.finished_ = true;
    __sanitizer_start_switch_fiber(nullptr, self.caller_stack_, self.caller_size_);
    context::jump_fcontext(self.other_side_, nullptr);
  }

  std::vector<std::byte> stack_ = std::vector<std::byte>(128 << 10);
  const std::function<void()>* body_ = nullptr;
  context::fcontext_t other_side_ = nullptr;
  const void* caller_stack_ = nullptr;
  std::size_t caller_size_ = 0;
  bool finished_ = true;
};

}  // namespace emulator
