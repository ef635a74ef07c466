#include "analysis/motion/motion_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/caveats.hpp"
#include "analysis/motion/diffusion.hpp"
#include "analysis/statistics.hpp"

namespace activedisks {
namespace {

/// F_s(q, t_r), by the paper's definition.
constexpr double relaxed = 0.2;

/// A statistic, or why the data cannot support it.
struct Derived {
  LagStatistic statistic;
  std::string obstacle;

  Estimate estimate(const LagAverages& averages) const {
    return statistic ? averages.estimate(statistic) : Estimate{not_a_number, not_a_number};
  }

  void write_to(Report& report, const std::string& key, const LagAverages& averages) const {
    report.results[key] = statistic ? std::optional(estimate(averages)) : std::nullopt;
    if (!statistic) report.missing[key] = obstacle;
  }
};

Derived product(const Derived& a, const Derived& b) {
  if (!a.statistic) return a;
  if (!b.statistic) return b;
  return {[a, b](const LagMeans& means) { return a.statistic(means) * b.statistic(means); }, {}};
}

Derived relaxation_time(const LagAverages& averages, std::size_t column) {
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

void write_scattering(const LagAverages& averages, const Derived& diffusion,
                      const std::string& suffix, Report& report) {
  Table curves{{"q", "lag", "f_s", "error"}, {}};
  Table times{{"q", "relaxation_time", "error", "decoupling", "decoupling_error"}, {}};
  const std::vector<double>& wave_numbers = averages.observables().wave_numbers();
  for (std::size_t wave = 0; wave < wave_numbers.size(); ++wave) {
    const double q = wave_numbers[wave];
    for (const std::uint64_t lag : averages.lags()) {
      const Estimate f = averages.estimate(lag, Observables::scattering(wave));
      curves.rows.push_back({q, static_cast<double>(lag), f.value, f.error});
    }
    const Derived relaxation = relaxation_time(averages, Observables::scattering(wave));
    const Derived decoupling = product(diffusion, relaxation);
    const Estimate t_r = relaxation.estimate(averages);
    const Estimate d_t_r = decoupling.estimate(averages);
    times.rows.push_back({q, t_r.value, t_r.error, d_t_r.value, d_t_r.error});
    if (wave == 0) {
      relaxation.write_to(report, "relaxation_time" + suffix, averages);
      decoupling.write_to(report, "decoupling" + suffix, averages);
      report.details["relaxation_wave_number"] = q;
    }
  }
  report.tables["self_scattering" + suffix] = std::move(curves);
  report.tables["relaxation" + suffix] = std::move(times);
}

void write_heterogeneity(const LagAverages& averages, Report& report) {
  Table parameters{{"lag", "alpha_2", "error"}, {}};
  Table distributions{{"lag", "x_low", "x_high", "x", "g_s", "error"}, {}};
  for (const std::uint64_t lag : averages.lags()) {
    const Estimate alpha = non_gaussian_at(averages, lag);
    parameters.rows.push_back({static_cast<double>(lag), alpha.value, alpha.error});
    for (std::vector<double>& row : van_hove_at(averages, lag).rows) {
      row.insert(row.begin(), static_cast<double>(lag));
      distributions.rows.push_back(std::move(row));
    }
  }
  report.tables["non_gaussian"] = std::move(parameters);
  report.tables["van_hove"] = std::move(distributions);
}

/// `suffix` ends every key.
void write_displacements(const LagAverages& averages, const std::string& suffix, Report& report) {
  Table msd{{"lag", "msd", "error"}, {}};
  for (const std::uint64_t lag : averages.lags()) {
    const Estimate square = averages.estimate(lag, Observables::square);
    msd.rows.push_back({static_cast<double>(lag), square.value, square.error});
  }
  report.tables["msd" + suffix] = std::move(msd);

  const DiffusiveRegime regime = find_diffusive_regime(averages);
  Derived diffusion{{}, regime.obstacle};
  if (const auto window = regime.window) {
    diffusion.statistic = [slope = *window](const LagMeans& means) {
      return slope.diffusion(means);
    };
    report.details["diffusion" + suffix + "_first_lag"] = static_cast<double>(window->early);
    report.details["diffusion" + suffix + "_last_lag"] = static_cast<double>(window->late);
  }
  diffusion.write_to(report, "diffusion" + suffix, averages);

  if (averages.options().scattering) write_scattering(averages, diffusion, suffix, report);
}

void warn_of_common_motion(const LagAverages& averages, Report& report) {
  for (const std::uint64_t lag : averages.lags()) {
    const std::optional<double> share = averages.drift_share(lag);
    if (!share) continue;
    return report.warnings.push_back(
        fmt::format("the disks drift as a whole: by lag {} their centre of mass makes {:.0f}% of "
                    "the MSD. To leave it out, use --remove-drift",
                    lag, 100 * *share));
  }
}

}  // namespace

Estimate non_gaussian_at(const LagAverages& averages, std::uint64_t lag) {
  return averages.estimate([&](const LagMeans& means) {
    const double msd = means(lag, Observables::square);
    return means(lag, Observables::fourth_power) / (2 * msd * msd) - 1;
  });
}

Table van_hove_at(const LagAverages& averages, std::uint64_t lag) {
  const Observables& observables = averages.observables();
  const auto share = [&](std::size_t bin) {
    return averages.mean(lag, observables.histogram(bin));
  };
  // The last bin has no upper edge, and so no density.
  std::size_t end = Observables::bins - 1;
  while (end > 0 && share(end - 1) == 0) --end;
  const double typical = std::sqrt(averages.mean(lag, Observables::square) / 2);

  Table table{{"x_low", "x_high", "x", "g_s", "error"}, {}};
  for (std::size_t first = 0, last = 0; first < end; first = last) {
    // Logarithmic bins are nearly empty close to zero, so there they are joined until they hold 1%.
    double held = share(last++);
    while (last < end && held < 0.01 && Observables::lower_edge(last) < typical) {
      held += share(last++);
    }
    const double low = Observables::lower_edge(first);
    const double high = Observables::lower_edge(last);
    const Estimate density = averages.estimate([&](const LagMeans& means) {
      double sum = 0;
      for (std::size_t bin = first; bin < last; ++bin)
        sum += means(lag, observables.histogram(bin));
      return sum / (high - low);
    });
    table.rows.push_back({low, high, (low + high) / 2, density.value, density.error});
  }
  return table;
}

void write_motion(const LagAverages& averages, Report& report) {
  write_displacements(averages, "", report);
  warn_of_common_motion(averages, report);
  if (averages.options().van_hove) write_heterogeneity(averages, report);
  for (std::size_t k = 0; k < averages.by_species().size(); ++k) {
    const LagAverages& species = averages.by_species()[k];
    const std::string suffix = k == 0 ? "_a" : "_b";
    write_displacements(species, suffix, report);
    if (!species.lags().empty() || averages.lags().empty()) continue;
    for (auto& [key, reason] : report.missing) {
      if (key.ends_with(suffix)) reason = "none of the disks that are followed is of this species";
    }
  }
}

void finish_motion(const LagAverages& averages, Report& report) {
  withhold_errors(report);
  if (!averages.drifts()) return;
  report.warnings.emplace_back(
      "the motion is not yet steady: the MSD at short lags drifts with its time origin");
}

}  // namespace activedisks
