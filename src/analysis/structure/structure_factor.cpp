#include <algorithm>
#include <array>
#include <bit>
#include <complex>

#include "activedisks/structure.hpp"
#include "analysis/statistics.hpp"
#include "analysis/structure/checks.hpp"
#include "analysis/structure/density_waves.hpp"
#include "analysis/structure/measurement.hpp"

namespace activedisks {
namespace structure {
namespace {

constexpr double largest_wave_number = 16;

/// Which wave vectors are measured, and which shell each falls in. Lengths k are in units of 2π/L,
/// where L² is the area of the box.
///
/// Level 0 holds every vector up to k = reach. Level j goes twice as far as level j − 1, on every
/// 2^j-th vector in each direction. The two axes are measured in full as well, because that is
/// where a crystal that fits the box has Bragg peaks, which the coarser levels could step over.
class WavePlan {
 public:
  explicit WavePlan(const System& system)
      : unit_(2 * std::numbers::pi / std::sqrt(system.box.area())),
        spacing_{1 / std::sqrt(system.box.aspect()), std::sqrt(system.box.aspect())},
        first_shell_(absolute_shell(unit_ * std::min(spacing_.x, spacing_.y))) {
    const auto complete = power_of_two_above(largest_wave_number / unit_);
    const bool affordable =
        complete <= 128 || (complete <= largest_reach && system.packing_fraction >= 0.3);
    const auto sampled = power_of_two_above(std::sqrt(system.count()) / 2);
    reach_ = affordable ? complete : std::clamp(sampled, 64, largest_reach);
    axial_reach_ = std::min(complete, 32 * reach_);
    shells_ = std::max(0, absolute_shell(largest_wave_number) - first_shell_);
    while (shells_of_level(levels_ - 1).end < shells_) ++levels_;
  }

  int reach() const { return reach_; }
  /// Between the vectors that fit the box, along each axis.
  Vec2 spacing() const { return spacing_; }
  /// How many of those steps cover each reach.
  Vector2<int> steps() const { return steps_to(reach_); }
  Vector2<int> axial_steps() const { return steps_to(axial_reach_); }
  std::size_t levels() const { return levels_; }
  std::size_t shells() const { return shells_; }
  double wave_number(double k) const { return unit_ * k; }
  std::size_t shell(double k) const { return absolute_shell(unit_ * k) - first_shell_; }

  static double stride(std::size_t level) { return std::ldexp(1, static_cast<int>(level)); }

  /// A shell belongs to the first level that covers all of it.
  Range shells_of_level(std::size_t level) const {
    const double k = stride(level) * reach_;
    return {level == 0 ? 0 : shell(k / 2), std::min(shell(k), shells_)};
  }

 private:
  static constexpr int largest_reach = 512;

  static int power_of_two_above(double x) {
    return static_cast<int>(std::bit_ceil(static_cast<unsigned>(std::clamp(x + 1, 2.0, 0x1p20))));
  }

  Vector2<int> steps_to(int k) const {
    return {power_of_two_above(k / spacing_.x - 1), power_of_two_above(k / spacing_.y - 1)};
  }

  /// Shells are 0.05 wide above q = 1, and 5% wide below.
  static int absolute_shell(double q) {
    return static_cast<int>(std::floor(20 * (q < 1 ? std::log(q) : q - 1)));
  }

  double unit_;
  Vec2 spacing_;
  int first_shell_;
  int reach_;
  int axial_reach_;
  std::size_t shells_;
  std::size_t levels_ = 1;
};

/// Sums over the measured vectors of a shell, each weighted by the number that it stands for.
struct Shell {
  double vectors = 0;
  double weight = 0;
  double length = 0;
  double power = 0;

  void add(double k, double its_power, double its_weight) {
    vectors += 1;
    weight += its_weight;
    length += its_weight * k;
    power += its_weight * its_power;
  }
};

/// Adds a level's vectors off the axes. No two levels share a shell, so they may run side by side.
void add_level(const SortedDisks& disks, const WavePlan& plan, std::size_t level,
               std::vector<Shell>& shells) {
  const double stride = WavePlan::stride(level);
  const PlaneWaves waves(disks, stride, plan.steps());
  const Range own = plan.shells_of_level(level);
  const int rows = plan.steps().y;
  for (int m = 1; m <= plan.steps().x; ++m) {
    for (int n = 1; n <= rows; ++n) {
      const Vec2 vector{m * plan.spacing().x, n * plan.spacing().y};
      const double k = stride * std::sqrt(dot(vector, vector));
      const std::size_t shell = plan.shell(k);
      if (shell >= own.end) break;
      if (shell < own.begin) continue;
      shells[shell].add(k, waves.power(m, n), stride * stride);
      shells[shell].add(k, waves.power(m, -n), stride * stride);
    }
  }
}

std::vector<Shell> measure_shells(const SortedDisks& disks, const WavePlan& plan) {
  std::vector<Shell> shells(plan.shells());
  std::array<std::vector<double>, 2> axes;
  run_tasks(plan.levels() + axes.size(), disks.size(), [&](std::size_t task) {
    if (task < plan.levels()) return add_level(disks, plan, task, shells);
    const std::size_t axis = task - plan.levels();
    axes[axis] = axis == 0 ? axial_power(disks, &Vec2::x, plan.axial_steps().x)
                           : axial_power(disks, &Vec2::y, plan.axial_steps().y);
  });
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    for (std::size_t m = 1; m < axes[axis].size(); ++m) {
      const double k = static_cast<double>(m) * (axis == 0 ? plan.spacing().x : plan.spacing().y);
      if (plan.shell(k) < shells.size()) shells[plan.shell(k)].add(k, axes[axis][m], 1);
    }
  }
  std::erase_if(shells, [](const Shell& shell) { return shell.vectors == 0; });
  return shells;
}

/// S(q) = ⟨|Σ exp(i q·r)|²⟩ / N, averaged over shells of the wave vectors that fit the box.
class StructureFactor final : public Measurement {
 public:
  void add(const Frame& frame) override {
    const WavePlan plan(frame.first);
    std::vector<double> values;
    rows_.clear();
    const auto measure = [&] { return measure_shells(frame.shared.in_box(), plan); };
    for (const Shell& shell :
         frame.first == frame.system ? frame.shared.once("shells", measure) : measure()) {
      rows_.push_back({plan.wave_number(shell.length / shell.weight), shell.vectors});
      values.push_back(shell.power / shell.weight / frame.system.count());
    }
    values_.add(values);
  }

  void write_to(Report& report, const System& system) const override {
    Table& table = report.tables["structure_factor"] = {{"q", "s", "error", "vectors"}};
    const double largest_q = 2 * std::numbers::pi / (shortest_domain * system.largest_diameter);
    report_statistic(
        report, "domain_length", values_,
        [&](std::span<const double> s) { return domain_length(s, largest_q); },
        system.disks == 0 ? "no frame was measured" : "the box is too small to hold a domain");
    if (system.disks == 0) return;
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      const auto [value, error] = values_.estimate(row);
      table.rows.push_back({rows_[row].wave_number, value, error, rows_[row].vectors});
    }
    const WavePlan plan(system);
    report.details["structure_factor_complete_q"] =
        std::min(largest_wave_number, plan.wave_number(plan.reach()));
  }

  void transfer(Archive& archive) override { archive(rows_, values_); }

 private:
  /// The same in every frame.
  struct Row {
    double wave_number;
    double vectors;
  };

  /// In diameters. Shorter waves tell of the packing, and not of domains.
  static constexpr double shortest_domain = 4;

  /// 2π ∫S dq / ∫q S dq, by trapezia. It takes three shells.
  double domain_length(std::span<const double> s, double largest_q) const {
    double area = 0;
    double moment = 0;
    std::size_t k = 1;
    for (; k < std::min(rows_.size(), s.size()) && rows_[k].wave_number < largest_q; ++k) {
      const double low = rows_[k - 1].wave_number;
      const double high = rows_[k].wave_number;
      area += (high - low) * (s[k - 1] + s[k]);
      moment += (high - low) * (low * s[k - 1] + high * s[k]);
    }
    return k < 3 ? not_a_number : 2 * std::numbers::pi * area / moment;
  }

  std::vector<Row> rows_;
  CurveSeries values_;
};

}  // namespace
}  // namespace structure

Description describe_sq() {
  return {
      .name = "sq",
      .summary = "structure factor",
      .need = Need::positions,
      .cost = 30,
      .results = {{"domain_length", "Domain length", R"($2\pi / \langle q \rangle$)", "σ"}},
      .curves = {{.table = "structure_factor",
                  .title = "Structure factor",
                  .x = wave_number_axis(),
                  .y = {"s", "$S(q)$", "", true},
                  .caption = "Clusters raise S(q) at small q. Contacts give the peak near 2π / σ.",
                  .pooling = {.keys = {"q", "vectors"}}}},
      .obstacle = unless_uniform,
      .of_frames = make<structure::StructureFactor>};
}

std::vector<double> structure_factor(const Snapshot& snapshot, std::span<const Vec2> wave_vectors) {
  structure::check_box_and_count(snapshot);
  const std::size_t disks = snapshot.positions.size();
  if (disks == 0) throw InputError("a frame without disks has no structure factor");
  std::vector<double> values(wave_vectors.size());
  run_tasks(values.size(), disks * values.size(), [&](std::size_t k) {
    std::complex<double> sum;
    for (std::size_t id = 0; id < disks; ++id) {
      const double phase =
          dot(wave_vectors[k], structure::checked_position(snapshot, id, snapshot.sides()));
      sum += std::complex(std::cos(phase), std::sin(phase));
    }
    values[k] = std::norm(sum) / static_cast<double>(disks);
  });
  return values;
}

}  // namespace activedisks
