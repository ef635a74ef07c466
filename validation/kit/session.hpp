#pragma once

#include <stdexcept>

#include "model/stopwatch.hpp"
#include "validation/kit/findings.hpp"
#include "validation/kit/process.hpp"

namespace activedisks::kit {

/// Ends a check with a verdict other than a pass. Any other exception is a failure.
struct Amiss : std::runtime_error {
  Amiss(Verdict why, const std::string& detail) : std::runtime_error(detail), verdict(why) {}
  Verdict verdict;
};

inline void require(bool holds, const std::string& otherwise) {
  if (!holds) throw Amiss(Verdict::failed, otherwise);
}

std::string contents_of(const std::filesystem::path& file);
Json json_in(const std::filesystem::path& file);

/// What the steps work with. The current folder is scratch space, and its `logs` are kept.
class Session {
 public:
  struct Output {
    int status;
    std::string text;
    double seconds;

    std::string last_line() const;
  };

  Session(std::filesystem::path kit, Findings& findings);

  /// The step's checks may go on for its own time, and for what earlier steps have left of theirs.
  void begin(StepFindings& step);
  /// `body` returns what it has found. Once the step's time is up, it is not called.
  void check(const std::string& name, const std::function<std::string()>& body) {
    check(name, 1, body);
  }
  /// The same within a `share` of the step's time, so that one hang leaves some.
  void check(const std::string& name, double share, const std::function<std::string()>& body);

  // These are for the body of a check. A line is split at its spaces.
  Output run(const std::filesystem::path& program, const std::string& line,
             const Environment& environment = {});
  /// The same, under a tool that takes `options` and then a command.
  Output run_under(const std::filesystem::path& tool, const std::string& options,
                   const std::string& line);
  /// The kit's own command, which must succeed.
  Output activedisks(const std::string& line, const Environment& environment = {});
  /// Runs `validate` or `bench`, and returns the file that it writes, which joins the logs.
  Json report_of(const std::string& line);
  std::string new_report_name();

  std::filesystem::path program(const char* name) const { return kit_ / name; }
  Findings& findings() { return findings_; }
  bool rehearsing() const { return findings_.rehearsal; }
  /// The first on a real node, and the second in a rehearsal.
  std::string choose(const char* real, const char* rehearsal) const {
    return rehearsing() ? rehearsal : real;
  }
  /// The engine under test.
  std::string gpu() const { return choose("cuda", "cpu"); }

 private:
  Output execute(std::vector<std::string> words, const Environment& environment);
  bool is_past(double deadline) const;

  std::filesystem::path kit_;
  Findings& findings_;
  StepFindings* step_ = nullptr;
  Stopwatch clock_;
  double step_begun_ = 0;
  double step_deadline_ = 0;
  double check_deadline_ = 0;
  /// Of the check under way, without its extension.
  std::string log_;
  int reports_ = 0;
};

}  // namespace activedisks::kit
