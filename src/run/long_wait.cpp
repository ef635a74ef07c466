#include "run/long_wait.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "run/steadiness.hpp"
#include "settings/lengths.hpp"

namespace activedisks {

bool is_ruled_out(const History& history, const std::string& key) {
  return history.start().is_crystal() &&
         (key.starts_with("diffusion") || key.starts_with("decoupling"));
}

std::optional<LongWait> wait_for_start(const RunOptions& options, const History& history) {
  const std::uint64_t cap = warmup_cap(options);
  const auto sweep = static_cast<double>(history.sweep());
  const double patience = std::max(static_cast<double>(cap) / 16,
                                   least_measurement * shortest_measurement(options, history));
  if (sweep < patience || !history.start().was_stuck_at(sweep)) return std::nullopt;
  return LongWait{"the run has yet to forget its start: " + history.start().what_remains(), cap,
                  "To give up sooner, lower --max-warmup; or " + other_starts(options)};
}

std::optional<LongWait> wait_for_result(const RunOptions& options, const History& history,
                                        const Report& report, std::uint64_t warmup) {
  const std::uint64_t cap = measuring_cap(options);
  const double patience =
      std::max(static_cast<double>(cap) / 200, 6 * shortest_measurement(options, history));
  const bool overdue = static_cast<double>(history.sweep() - warmup) >= patience;
  for (const std::string& key : options.stopping.until) {
    const bool never = is_ruled_out(history, key);
    if (report.results.at(key) || !(never || overdue)) continue;
    return LongWait{never ? key + " may never come, since the disks form a crystal"
                          : fmt::format("{} may never come: {}", key, report.missing.at(key)),
                    warmup + cap,
                    "To end sooner, name other results with --until, or give --sweeps"};
  }
  return std::nullopt;
}

}  // namespace activedisks
