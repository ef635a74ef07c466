#include "model/interruption.hpp"

#include <utility>

namespace activedisks {
namespace {

thread_local Interruptible* innermost_interruptible = nullptr;

}  // namespace

Interruptible::Interruptible(std::function<void()> check)
    : check_(std::move(check)), outer_(std::exchange(innermost_interruptible, this)) {}

Interruptible::~Interruptible() { innermost_interruptible = outer_; }

void allow_interruption() {
  Interruptible* const scope = innermost_interruptible;
  if (scope == nullptr || scope->since_check_.seconds() < 0.05) return;
  scope->since_check_ = {};
  scope->check_();
}

}  // namespace activedisks
