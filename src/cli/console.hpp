#pragma once

#include <string>
#include <vector>

#include "activedisks/run.hpp"
#include "model/stopwatch.hpp"

namespace activedisks::cli {

/// Notes and progress, on the standard error stream: a bar on a terminal, plain lines otherwise.
class Console {
 public:
  explicit Console(bool quiet = false);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() { erase_bar(); }

  void note(const std::string& line);
  void show(const Progress& progress);
  void erase_bar();

  Notify notifier() {
    return [this](const std::string& line) { note(line); };
  }

 private:
  bool quiet_;
  bool terminal_;
  bool bar_showing_ = false;
  Stopwatch clock_;
  double next_update_ = 0.2;
  std::uint64_t shown_sweep_ = 0;
};

/// The results on the standard output, with these and the main ones first, and the warnings on the
/// standard error stream.
void print_report(const Report& report, const std::vector<std::string>& awaited = {});

}  // namespace activedisks::cli
