#include "validation/kit/session.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <fstream>
#include <sstream>

#include "cli/signals.hpp"
#include "settings/values.hpp"

namespace activedisks::kit {
namespace {

std::vector<std::string> words_of(const std::filesystem::path& program, const std::string& line) {
  std::vector<std::string> words{program};
  std::istringstream stream(line);
  for (std::string word; stream >> word;) words.push_back(word);
  return words;
}

Amiss out_of_time(Verdict verdict) {
  if (cli::stop_requested()) return {Verdict::not_run, "a signal ended the check"};
  return {verdict, "its time is up; --only or --minutes gives it more"};
}

}  // namespace

std::string contents_of(const std::filesystem::path& file) {
  const std::ifstream stream(file, std::ios::binary);
  require(stream.is_open(), file.string() + " was not written");
  std::ostringstream text;
  text << stream.rdbuf();
  return text.str();
}

Json json_in(const std::filesystem::path& file) { return Json::parse(contents_of(file)); }

std::string Session::Output::last_line() const {
  const std::string lines = text.substr(0, text.find_last_not_of(" \n") + 1);
  return lines.empty() ? fmt::format("status {}", status) : lines.substr(lines.rfind('\n') + 1);
}

Session::Session(std::filesystem::path kit, Findings& findings)
    : kit_(std::move(kit)), findings_(findings) {
  std::filesystem::create_directory("logs");
}

void Session::begin(StepFindings& step) {
  step_ = &step;
  step_begun_ = clock_.seconds();
  step_deadline_ += step.seconds_allowed;
}

bool Session::is_past(double deadline) const {
  return cli::stop_requested() || clock_.seconds() > deadline;
}

void Session::check(const std::string& name, double share,
                    const std::function<std::string()>& body) {
  check_deadline_ =
      std::min(step_deadline_, clock_.seconds() + share * (step_deadline_ - step_begun_));
  log_ = fmt::format("logs/{}-{:02}", step_->name, step_->findings.size() + 1);
  Finding finding{name, rehearsing() ? Verdict::rehearsed : Verdict::passed};
  const Stopwatch clock;
  try {
    if (is_past(step_deadline_)) throw out_of_time(Verdict::not_run);
    finding.detail = body();
  } catch (const std::exception& error) {
    const auto* amiss = dynamic_cast<const Amiss*>(&error);
    finding.verdict = amiss != nullptr ? amiss->verdict : Verdict::failed;
    finding.detail = error.what();
  }
  finding.seconds = clock.seconds();
  if (std::filesystem::exists(log_ + ".txt")) finding.log = log_ + ".txt";
  fmt::print("{:<6} {}: {}; {}\n", step_->name, name, to_string(finding.verdict), finding.detail);
  std::fflush(stdout);
  step_->findings.push_back(std::move(finding));
}

Session::Output Session::execute(std::vector<std::string> words, const Environment& environment) {
  const Process process{std::move(words), environment, log_ + ".txt"};
  {
    std::ofstream log(process.log, std::ios::app);
    log << "$";
    for (const auto& [name, value] : environment) log << ' ' << name << '=' << value;
    log << fmt::format(" {}\n", fmt::join(process.words, " "));
  }
  const std::size_t before = std::filesystem::file_size(process.log);
  const Stopwatch clock;
  const std::optional<int> status = process.run([&] { return is_past(check_deadline_); });
  if (!status) throw out_of_time(Verdict::timed_out);
  const double seconds = clock.seconds();
  return {*status, contents_of(process.log).substr(before), seconds};
}

Session::Output Session::run(const std::filesystem::path& program, const std::string& line,
                             const Environment& environment) {
  return execute(words_of(program, line), environment);
}

Session::Output Session::run_under(const std::filesystem::path& tool, const std::string& options,
                                   const std::string& line) {
  std::vector<std::string> words = words_of(tool, options);
  for (const std::string& word : words_of(program("activedisks"), line)) words.push_back(word);
  return execute(std::move(words), {});
}

Session::Output Session::activedisks(const std::string& line, const Environment& environment) {
  Output output = run(program("activedisks"), line, environment);
  require(output.status == 0, fmt::format("status {}: {}", output.status, output.last_line()));
  return output;
}

std::string Session::new_report_name() { return fmt::format("{}-{}.json", log_, ++reports_); }

Json Session::report_of(const std::string& line) {
  const std::string file = new_report_name();
  const Output output = run(program("activedisks"), line + " --out " + file);
  // A check that fails gives status 1, and its report says more.
  require(output.status <= 1 && std::filesystem::exists(file),
          fmt::format("status {}: {}", output.status, output.last_line()));
  return json_in(file);
}

}  // namespace activedisks::kit
