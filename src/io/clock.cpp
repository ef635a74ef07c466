#include "io/clock.hpp"

#include <numeric>
#include <unordered_map>

namespace activedisks {
namespace {

using Ticks = std::vector<std::uint64_t>;

/// How far a time may lie from its place, in shortest intervals: rounding, or a camera's jitter.
constexpr long double most_jitter = 0.1;

bool is_whole_time(long double x) { return x >= 0 && x < 0x1p64L && x == std::floor(x); }

/// One member of the stamps. It is empty unless every frame has it.
class StampColumn {
 public:
  StampColumn(std::span<const Stamp> stamps, Stamp::Value Stamp::*member) {
    if (!std::ranges::all_of(stamps, [&](const Stamp& s) { return (s.*member).has_value(); }))
      return;
    for (const Stamp& stamp : stamps) values_.push_back(*(stamp.*member));
    distinct_ = values_;
    std::ranges::sort(distinct_);
    distinct_.erase(std::unique(distinct_.begin(), distinct_.end()), distinct_.end());
  }

  std::size_t distinct() const { return distinct_.size(); }
  long double span() const { return distinct_.back() - distinct_.front(); }

  long double shortest_interval() const {
    long double shortest = span();
    for (std::size_t i = 1; i < distinct(); ++i) {
      shortest = std::min(shortest, distinct_[i] - distinct_[i - 1]);
    }
    return shortest;
  }

  bool is_whole() const { return std::ranges::all_of(values_, is_whole_time); }

  /// The last decimal place in use, if the values are fractions with few of them.
  long double last_place() const {
    for (long double scale = 10; scale <= 1e6L && !is_whole(); scale *= 10) {
      const auto fits = [=](long double x) {
        return std::abs(x * scale - std::round(x * scale)) < 1e-6L;
      };
      if (std::ranges::all_of(values_, fits)) return 1 / scale;
    }
    return 0;
  }
  Ticks ticks() const { return {values_.begin(), values_.end()}; }

  bool is_linear_in(const StampColumn& counter) const {
    if (distinct() < 2) return true;
    const long double slope = span() / counter.span();
    const long double interval = slope * counter.shortest_interval();
    // A place as large as the interval is no rounding of it.
    const long double slack = most_jitter * interval + (last_place() < interval ? last_place() : 0);
    return std::ranges::equal(values_, counter.values_, [&](long double time, long double count) {
      const long double due = distinct_[0] + slope * (count - counter.distinct_[0]);
      return std::abs(time - due) <= slack + 1e-5L * std::abs(time);
    });
  }

  /// Each interval is rounded by itself, so that an error in the unit does not build up. Empty if
  /// one is further than `slack` from a whole number of units.
  Ticks in_units_of(long double unit, long double slack) const {
    if (!(span() / unit < 1e15L)) return {};
    Ticks counts{0};
    for (std::size_t i = 1; i < distinct(); ++i) {
      const long double units = (distinct_[i] - distinct_[i - 1]) / unit;
      if (std::abs(units - std::round(units)) > slack) return {};
      counts.push_back(counts.back() + std::llround(units));
    }
    Ticks ticks;
    for (const long double value : values_) {
      ticks.push_back(counts[std::ranges::lower_bound(distinct_, value) - distinct_.begin()]);
    }
    return ticks;
  }

 private:
  std::vector<long double> values_;
  std::vector<long double> distinct_;
};

class ClockChoice {
 public:
  ClockChoice(std::span<const Stamp> stamps, ReadContext& context)
      : context_(context), stamps_(stamps) {}

  Ticks choose() {
    const bool timed = tells_apart(time_);
    if (counts(step_) && (!timed || time_.is_linear_in(step_))) return by(step_, "the step");
    if (counts(time_)) return by(time_, "the time");
    if (counts(frame_) && (!timed || time_.is_linear_in(frame_))) {
      return by(frame_, "the frame number");
    }
    if (timed && stamps_.size() > 1) return by_fractional_time();
    if (file_.distinct() == stamps_.size()) {
      context_.warn("the files give no times, so the numbers in their names are used");
      if (file_.is_whole()) return by(file_, "the file names");
      time_ = file_;
      return by_fractional_time();
    }
    if (stamps_.size() > 1) {
      context_.warn("the frames have no whole-number times, so time is counted in frames");
      context_.reading.time_from = "the order of the frames";
    }
    Ticks ticks;
    for (const Stamp& stamp : stamps_)
      ticks.push_back(ticks.empty() ? 0 : ticks.back() + 1 + stamp.empty_before);
    return ticks;
  }

 private:
  bool tells_apart(const StampColumn& column) const {
    return column.distinct() >=
           std::max({std::min<std::size_t>(stamps_.size(), 2), frame_.distinct(),
                     &column == &time_ ? step_.distinct() : 0});
  }
  bool counts(const StampColumn& column) const { return tells_apart(column) && column.is_whole(); }

  Ticks by(const StampColumn& column, std::string name) {
    if (&column != &time_ && time_.distinct() > 1 && time_.is_linear_in(column)) {
      name += fmt::format(", each {:.6g} in the file's time",
                          static_cast<double>(time_.span() / column.span()));
    }
    context_.reading.time_from = std::move(name);
    return column.ticks();
  }

  Ticks by_fractional_time() {
    const long double interval = time_.shortest_interval();
    Ticks ticks = time_.in_units_of(interval, most_jitter);
    if (!ticks.empty()) return in_unit(ticks, time_.span() / std::ranges::max(ticks));
    for (const StampColumn* counter : {&step_, &frame_}) {
      if (!counts(*counter)) continue;
      context_.warn("the times are uneven and were not used, so lags count steps or frames");
      return by(*counter, counter == &step_ ? "the step" : "the frame number");
    }
    const long double fine = std::max(interval / 100, time_.span() * 1e-13L);
    const long double unit = std::pow(10.0L, std::floor(std::log10(fine)));
    return in_unit(time_.in_units_of(unit, 1), unit);
  }

  Ticks in_unit(Ticks ticks, long double unit) {
    const std::string units = fmt::format("units of {:.6g}", static_cast<double>(unit));
    context_.warn("the times are not whole numbers, so time and lags are counted in {}", units);
    context_.reading.time_from = "the time, in " + units;
    return ticks;
  }

  ReadContext& context_;
  std::span<const Stamp> stamps_;
  StampColumn step_{stamps_, &Stamp::step};
  StampColumn time_{stamps_, &Stamp::time};
  StampColumn frame_{stamps_, &Stamp::frame};
  StampColumn file_{stamps_, &Stamp::file};
};

}  // namespace

std::vector<std::uint64_t> frame_times(std::span<const Stamp> stamps, ReadContext& context) {
  return stamps.empty() ? Ticks() : ClockChoice(stamps, context).choose();
}

std::vector<std::uint64_t> start_times(std::span<const Stamp> stamps, bool is_gsd) {
  Ticks times;
  bool counting = false;
  for (const Stamp& stamp : stamps) {
    const Stamp::Value own = stamp.step ? stamp.step : stamp.time ? stamp.time : stamp.frame;
    counting = counting || !own || !is_whole_time(*own);
    const bool first = times.empty() || (is_gsd && times.size() + 2 <= stamps.size());
    times.push_back(!counting ? static_cast<std::uint64_t>(*own) : first ? 0 : times.back() + 1);
  }
  return times;
}

std::vector<std::size_t> frame_order(std::span<const std::uint64_t> times, ReadContext& context) {
  std::vector<std::size_t> order(times.size());
  std::iota(order.begin(), order.end(), 0);
  if (std::ranges::adjacent_find(times, std::greater_equal()) == times.end()) return order;

  std::vector<std::size_t> kept;
  std::unordered_map<std::uint64_t, std::size_t> place_in_kept;
  for (const std::size_t frame : order) {
    if (const auto earlier = place_in_kept.find(times[frame]); earlier != place_in_kept.end()) {
      const std::size_t place = earlier->second;
      // That may as well be a second run, so nothing is thrown away.
      if (place == 0 && kept.size() > 1) {
        context.warn("time starts over, as if two runs were joined; every frame is kept");
        return order;
      }
      for (; kept.size() > place; kept.pop_back()) place_in_kept.erase(times[kept.back()]);
    }
    place_in_kept[times[frame]] = kept.size();
    kept.push_back(frame);
  }
  if (kept.size() < times.size()) {
    context.warn(
        "steps repeat, as after a restart, so later frames replace {} of the {}; files "
        "from several processors must be joined first",
        times.size() - kept.size(), times.size());
  }
  const auto time_of = [&](std::size_t frame) { return times[frame]; };
  if (!std::ranges::is_sorted(kept, {}, time_of)) {
    context.warn("the frames are out of order, and were sorted by time");
    std::ranges::sort(kept, {}, time_of);
  }
  return kept;
}

}  // namespace activedisks
