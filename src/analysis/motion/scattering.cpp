#include "analysis/motion/scattering.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "activedisks/errors.hpp"
#include "analysis/motion/diffusion.hpp"

namespace activedisks {
namespace {

/// F_s(q, t_r), by the paper's definition.
constexpr double relaxed = 0.2;

/// J0 to within 2e-8, as cubics that match its value and slope at each knot.
class BesselTable {
 public:
  BesselTable() {
    for (int knot = 0; knot < reach * knots_per_unit; ++knot) {
      const double left = knot * width;
      const double rise = ::j0(left + width) - ::j0(left);
      const double slope = -::j1(left) * width;
      const double next_slope = -::j1(left + width) * width;
      cubics_.push_back(
          {::j0(left), slope, 3 * rise - 2 * slope - next_slope, slope + next_slope - 2 * rise});
    }
  }

  /// For x ≥ 0.
  double operator()(double x) const {
    if (!(x < reach)) return ::j0(x);
    const auto knot = static_cast<int>(x * knots_per_unit);
    const double u = x * knots_per_unit - knot;
    const Cubic& cubic = cubics_[knot];
    return cubic.c0 + u * (cubic.c1 + u * (cubic.c2 + u * cubic.c3));
  }

 private:
  struct Cubic {
    double c0, c1, c2, c3;
  };
  static constexpr int reach = 256;
  static constexpr int knots_per_unit = 16;
  static constexpr double width = 1.0 / knots_per_unit;

  std::vector<Cubic> cubics_;
};

/// F_s(q, t), the relaxation time t_r(q), and D t_r.
class SelfScattering final : public MotionMeasurement {
 public:
  explicit SelfScattering(const Selection& selection)
      : persistence_time_(selection.subject.persistence_time.value_or(0)),
        around_(selection.subject.environment),
        scattering_(selection.options.wave_numbers),
        averages_(scattering_.wave_numbers().size(), selection.subject.tracers_b.has_value()) {}

  void add(const FramePair& pair) override { scattering_.add(pair, averages_); }

  void write_to(Report& report) const override {
    for (const auto& [averages, suffix] : averages_.with_species()) {
      report.tables["self_scattering" + suffix] = scattering_.table(averages);
      write_times(averages, suffix, report);
    }
    report.details["relaxation_wave_number"] = scattering_.wave_numbers().front();
  }

  void transfer(Archive& archive) override { archive(averages_); }

 private:
  void write_times(const LagAverages& averages, const std::string& suffix, Report& report) const {
    Table& times = report.tables["relaxation" + suffix] = {
        {"q", "relaxation_time", "error", "decoupling", "decoupling_error"}, {}};
    const Derived diffusion = diffusion_in(averages);
    for (std::size_t wave = 0; wave < scattering_.wave_numbers().size(); ++wave) {
      const Derived relaxation = Scattering::relaxation_time(averages, wave);
      const Derived decoupling = diffusion.with(relaxation, std::multiplies());
      const Estimate t_r = relaxation.estimate(averages);
      const Estimate d_t_r = decoupling.estimate(averages);
      times.rows.push_back(
          {scattering_.wave_numbers()[wave], t_r.value, t_r.error, d_t_r.value, d_t_r.error});
      if (wave > 0) continue;
      relaxation.write_to(report, "relaxation_time" + suffix, averages);
      decoupling.write_to(report, "decoupling" + suffix, averages);
    }
  }

  Derived diffusion_in(const LagAverages& averages) const {
    if (const char* obstacle = obstacle_to_diffusion(around_)) return {{}, obstacle};
    if (around_.may_drive()) return {{}, "the disks may drift, which would shorten t_r but not D"};
    return find_diffusive_regime(averages, persistence_time_).diffusion();
  }

  double persistence_time_;
  Environment around_;
  Scattering scattering_;
  LagAverages averages_;
};

}  // namespace

Scattering::Scattering(std::vector<double> wave_numbers) : wave_numbers_(std::move(wave_numbers)) {
  if (wave_numbers_.empty()) throw InputError("F_s(q, t) needs at least one wave number");
  for (const double q : wave_numbers_) {
    if (!(q > 0) || std::isinf(q)) {
      throw InputError(fmt::format("a wave number must be finite and above 0, not {}", q));
    }
  }
}

void Scattering::add(const FramePair& pair, LagAverages& averages) const {
  static const BesselTable bessel;
  averages.add(pair, [&](Range disks, std::span<double> row) {
    for (std::size_t wave = 0; wave < wave_numbers_.size(); ++wave) {
      double sum = 0;
      for (std::size_t i = disks.begin; i < disks.end; ++i)
        sum += bessel(wave_numbers_[wave] * std::sqrt(dot(pair.moved(i), pair.moved(i))));
      row[LagAverages::own + wave] = sum;
    }
  });
}

Table Scattering::table(const LagAverages& averages) const {
  Table curves{{"q", "lag", "f_s", "error"}, {}};
  for (std::size_t wave = 0; wave < wave_numbers_.size(); ++wave) {
    for (const std::uint64_t lag : averages.lags()) {
      const Estimate f = averages.estimate(lag, LagAverages::own + wave);
      curves.rows.push_back({wave_numbers_[wave], static_cast<double>(lag), f.value, f.error});
    }
  }
  return curves;
}

Derived Scattering::relaxation_time(const LagAverages& averages, std::size_t wave) {
  const std::size_t column = LagAverages::own + wave;
  const std::vector<std::uint64_t> lags = averages.lags();
  if (lags.empty()) return {{}, "there are too few frames"};
  const auto below = std::ranges::find_if(
      lags, [&](std::uint64_t lag) { return averages.mean(lag, column) <= relaxed; });
  if (below == lags.end()) {
    return {{}, fmt::format("F_s has not fallen to {} by lag {}", relaxed, lags.back())};
  }
  if (below == lags.begin()) {
    return {{}, fmt::format("F_s is already below {} at the shortest lag, {}", relaxed, *below)};
  }

  // ln(−ln F) is linear in ln t for any stretched or compressed exponential, but is of no use
  // where F has all but vanished, or has not begun to fall.
  const std::uint64_t early = *std::prev(below);
  const std::uint64_t late = *below;
  const bool exponential =
      averages.mean(late, column) > 0.01 && averages.mean(early, column) < 0.99;
  const auto straighten = [=](double f) { return exponential ? std::log(-std::log(f)) : f; };
  return {[=](const LagMeans& means) {
            const double start = straighten(means(early, column));
            const double way =
                (straighten(relaxed) - start) / (straighten(means(late, column)) - start);
            return static_cast<double>(early) *
                   std::pow(static_cast<double>(late) / static_cast<double>(early), way);
          },
          {}};
}

Description describe_fs() {
  using enum Quantity::Trait;
  constexpr unsigned traits = logarithmic | by_species | follows_acceptance;
  return {
      .name = "fs",
      .summary = "self-intermediate scattering",
      .need = Need::displacements,
      .cost = 20,
      .results = {{"relaxation_time", "Relaxation time", "$t_r$", "sweeps", headline | traits},
                  {"decoupling", "Decoupling", "$D t_r$", "σ²", traits}},
      .curves = {{.table = "self_scattering",
                  .title = "Self-intermediate scattering",
                  .x = lag_axis(),
                  .y = {"f_s", "$F_s(q, t)$"},
                  .caption = "The relaxation time is where a curve crosses the dashed line at 0.2.",
                  .family = "q",
                  .by_species = true},
                 {.table = "relaxation",
                  .title = "Relaxation time",
                  .x = wave_number_axis(),
                  .y = {"relaxation_time", "$t_r$", "sweeps", true},
                  .caption = "The time at which F_s(q, t) falls to 0.2.",
                  .by_species = true}},
      .brings = "msd",
      .of_motion = make<SelfScattering>};
}

}  // namespace activedisks
