#include "cli/console.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

#include "analysis/catalog.hpp"
#include "settings/units.hpp"
#include "settings/values.hpp"

namespace activedisks::cli {
namespace {

/// A run must survive a log that can no longer be written, so failures are ignored.
void put(const std::string& text) { std::fputs(text.c_str(), stderr); }

int terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

/// The error to two figures, and the value to the same place.
std::string estimate_text(Estimate estimate) {
  if (!(estimate.error > 0)) return fmt::format("{:.6g}", estimate.value);
  const int decimals =
      std::clamp(1 - static_cast<int>(std::floor(std::log10(estimate.error))), 0, 12);
  return fmt::format("{0:.{2}f} ± {1:.{2}f}", estimate.value, estimate.error, decimals);
}

std::string status_text(const Progress& progress, double done) {
  const std::string left = duration_text(progress.seconds_left);
  if (!progress.open_ended) {
    return fmt::format("{:3.0f}%  {} {}/{}  {:.2e} trials/s  {} left", std::floor(100 * done),
                       progress.warming_up ? "warm-up" : "sweep", progress.sweep, progress.total,
                       progress.trials_per_second, left);
  }
  std::string text = fmt::format(
      "{} {}  about {} left", progress.warming_up ? "warm-up" : "measuring", progress.sweep, left);
  if (!progress.awaited) return text;
  const auto& [key, error] = *progress.awaited;
  if (!std::isfinite(error)) return fmt::format("{}  no {} yet", text, key);
  return fmt::format("{}  {} {:.2f}% in {}", text, progress.warming_up ? "drift" : "error",
                     100 * error, key);
}

}  // namespace

Console::Console(bool quiet) : quiet_(quiet), terminal_(isatty(STDERR_FILENO) != 0) {}

void Console::erase_bar() {
  if (bar_showing_) put("\r\033[K");
  bar_showing_ = false;
}

void Console::note(const std::string& line) {
  if (quiet_ && !line.starts_with("warning")) return;
  erase_bar();
  put(line + "\n");
}

void Console::show(const Progress& progress) {
  const double now = clock_.seconds();
  const bool finished = progress.sweep == progress.total;
  if (quiet_ || progress.sweep == shown_sweep_ || (now < next_update_ && !finished)) return;
  // A log gets fewer lines as the run grows older: about 200 in its first day.
  next_update_ = now + (terminal_ ? 0.1 : std::clamp(now / 8, 2.0, 600.0));
  shown_sweep_ = progress.sweep;

  const double done = static_cast<double>(progress.sweep) / static_cast<double>(progress.total);
  const std::string status = status_text(progress, done);
  if (!terminal_) return put(status + "\n");

  const int columns = terminal_columns() - 1;
  const int width = std::clamp(columns - (progress.open_ended ? 76 : 66), 0, 40);
  std::string bar;
  for (int i = 0; i < width; ++i) bar += i + 1 <= done * width ? "█" : "░";
  put("\r" + bar + (" " + status).substr(0, columns - width) + "\033[K");
  bar_showing_ = true;
}

namespace {

void print_reading(const Reading& reading) {
  const auto line = [](const char* name, const std::string& text) {
    if (!text.empty()) fmt::print("  {:<28}{}\n", name, text);
  };
  const auto from = [](const std::string& source, const char* otherwise) {
    return source.empty() ? otherwise : "from " + source;
  };
  const bool steady = reading.fewest_disks == reading.most_disks;
  fmt::print("Read {} of {}{} from {} ({}):\n", counted(reading.frames, "frame"),
             steady ? "" : fmt::format("{} to ", reading.fewest_disks),
             counted(reading.most_disks, "disk"), counted(reading.files, "file"), reading.format);
  line("box", fmt::format("{:g} by {:g}, {}; periodic: {}", reading.box.x, reading.box.y,
                          from(reading.box_from, ""), reading.periodic.name()));
  line("diameter",
       fmt::format("{:g}, {}", reading.diameter, from(reading.diameter_from, "assumed")));
  line("phi", fmt::format("{:.4g}", reading.packing_fraction));
  std::vector<std::string> columns;
  for (const auto& [meaning, column] : reading.columns)
    columns.push_back(fmt::format("{}={}", meaning, column));
  line("columns", fmt::format("{}", fmt::join(columns, ", ")));
  line("ignored columns", fmt::format("{}", fmt::join(reading.ignored_columns, ", ")));
  if (reading.frames > 1) {
    line("time", from(reading.time_from, "none"));
    line("unwrapping", from(reading.unwrapping_from, "none"));
  }
  fmt::print("Results:\n");
}

/// Empty for a result that was not asked for, or that does not apply.
std::string result_line(const Report& report, const std::string& key) {
  if (const std::optional<Estimate>& result = report.results.at(key)) {
    const auto caveat = report.caveats.find(key);
    return fmt::format(
        "  {:<28}{}{}\n", key, estimate_text(*result),
        caveat == report.caveats.end() ? "" : "  (no error: " + caveat->second.reason + ")");
  }
  const auto why = report.missing.find(key);
  const std::string reason = why == report.missing.end() ? "" : why->second;
  if (reason.starts_with("needs --") || reason.starts_with("not defined")) return "";
  return fmt::format("  {:<28}none: {}\n", key, reason);
}

}  // namespace

void print_report(const Report& report, const std::vector<std::string>& awaited) {
  if (report.reading) print_reading(*report.reading);
  std::string main;
  std::string others;
  std::string fits;
  for (const Quantity& result : known_results()) {
    if (!report.results.contains(result.key)) continue;
    const bool leads = result.is(Quantity::headline) || std::ranges::count(awaited, result.key) > 0;
    (leads ? main : result.is(Quantity::fitted) ? fits : others) += result_line(report, result.key);
  }
  fmt::print("{}{}{}{}{}", main, others.empty() ? "" : "Also:\n", others,
             fits.empty() ? "" : "Fits:\n", fits);
  std::fflush(stdout);
  for (const std::string& warning : report.warnings) put("warning: " + warning + "\n");
}

}  // namespace activedisks::cli
