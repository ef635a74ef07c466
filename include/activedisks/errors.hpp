#pragma once

#include <functional>
#include <stdexcept>
#include <string>

namespace activedisks {

/// The user's mistake: a bad option or a bad file. The message is one line that names the cause.
/// Every other failure is some other std::exception.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A GPU has failed, or has run out of memory.
class DeviceError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  DeviceError(const std::string& message, bool ends_process)
      : std::runtime_error(message), ends_process_(ends_process) {}

  /// Whether CUDA can do no more in this process, on any GPU, as after an illegal address.
  bool ends_process() const { return ends_process_; }

 private:
  bool ends_process_ = false;
};

/// Receives one line that the user should read but that does not stop the work.
using Notify = std::function<void(const std::string&)>;

}  // namespace activedisks
