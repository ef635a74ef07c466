#include <algorithm>
#include <bit>

#include "analysis/structure/measurement.hpp"
#include "analysis/structure/tiles.hpp"

namespace activedisks::structure {
namespace {

/// The number n of centres in a square window: ⟨n⟩, Var n = ⟨m²⟩ and ⟨m²⟩²/⟨m⁴⟩, with m = n − ⟨n⟩.
class NumberFluctuations final : public Measurement {
 public:
  void add(const Frame& frame) override {
    const std::vector<double> windows = windows_in(frame.first.box);
    const SortedDisks& disks = frame.shared.in_box();
    std::vector<double> moments(powers * windows.size());
    run_tasks(windows.size(), disks.size(), [&](std::size_t k) {
      const double side = windows[k];
      const double expected = frame.first.number_density() * side * side;
      Tiles tiles{{disks.box().x / side, disks.box().y / side}};
      // A few large windows say more of a frame if they are laid in several places.
      const auto layings = static_cast<std::uint64_t>(std::clamp(256 / tiles.count(), 1.0, 8.0));
      const auto add_windows = [&](double n, double count) {
        double term = count / (tiles.count() * static_cast<double>(layings));
        for (double& moment : std::span(moments).subspan(powers * k, powers))
          moment += term *= n - expected;
      };
      for (std::uint64_t laying = 0; laying < layings; ++laying) {
        tiles.shift = shift_of(layings * moments_.count() + laying, frame.shared.snapshot());
        const std::vector<double> occupied = tiles.contents(disks, Tiles::Weight::one);
        for (const double n : occupied) add_windows(n, 1);
        add_windows(0, tiles.count() - static_cast<double>(occupied.size()));
      }
    });
    moments_.add(moments);
  }

  void write_to(Report& report, const System& system) const override {
    Table& table = report.tables["number_fluctuations"] = {
        {"window", "mean", "variance", "variance_error", "binder_ratio", "binder_ratio_error"}};
    const std::vector<double> windows = windows_in(system.box);
    for (std::size_t k = 0; k < std::min(windows.size(), moments_.bins() / powers); ++k) {
      const Estimate variance = moments_.jackknife(
          [k](std::span<const double> all) { return central_moments(all, k).second; });
      const Estimate ratio = moments_.jackknife([k](std::span<const double> all) {
        const auto [second, fourth] = central_moments(all, k);
        return second * second / fourth;
      });
      const double mean =
          system.number_density() * windows[k] * windows[k] + moments_.estimate(powers * k).value;
      table.rows.push_back(
          {windows[k], mean, variance.value, variance.error, ratio.value, ratio.error});
    }
  }

  void transfer(Archive& archive) override { archive(moments_); }

 private:
  static constexpr std::size_t powers = 4;

  /// The shorter side over 2, 3, 4, 6, 8, 12, …, and last over its own whole part. Smallest first.
  static std::vector<double> windows_in(Box box) {
    const auto most = static_cast<std::uint64_t>(std::min(box.shorter(), 0x1p31));
    std::vector<double> windows;
    for (std::uint64_t parts = 2; parts < most; parts += std::bit_floor(parts) / 2)
      windows.push_back(box.shorter() / static_cast<double>(parts));
    if (most >= 2) windows.push_back(box.shorter() / static_cast<double>(most));
    std::ranges::reverse(windows);
    return windows;
  }

  /// The k-th of a sequence that covers the box evenly, along the axes that repeat.
  static Vec2 shift_of(std::uint64_t k, const Snapshot& snapshot) {
    const auto share = [k](bool repeats, double step) {
      return repeats ? std::fmod(static_cast<double>(k + 1) * step, 1) : 0;
    };
    return snapshot.sides().times(Vec2{share(snapshot.periodic.x, std::numbers::phi),
                                       share(snapshot.periodic.y, std::numbers::sqrt2)});
  }

  struct Central {
    double second;
    double fourth;
  };
  static Central central_moments(std::span<const double> all, std::size_t window) {
    const std::span<const double> raw = all.subspan(powers * window, powers);
    const double mean = raw[0];
    return {raw[1] - mean * mean,
            raw[3] - mean * (4 * raw[2] - mean * (6 * raw[1] - 3 * mean * mean))};
  }

  /// For each window: the first four powers of n less what the first frame's density gives.
  CurveSeries moments_;
};

}  // namespace
}  // namespace activedisks::structure

namespace activedisks {

Description describe_fluctuations() {
  return {.name = "fluctuations",
          .summary = "of the number in a window",
          .need = Need::positions,
          .cost = 55,
          .curves = {{.table = "number_fluctuations",
                      .title = "Number fluctuations",
                      .x = {"mean", R"($\langle n \rangle$)", "", true},
                      .y = {"variance", "Var $n$", "", true},
                      .error_column = "variance_error",
                      .caption =
                          "Of the disks in a square. In a fluid the two are proportional, and "
                          "giant fluctuations grow faster. The fixed N lowers the largest windows.",
                      .pooling = {.keys = {"window"}}},
                     {"number_fluctuations",
                      "Binder ratio",
                      {"window", "Side of the window", "σ", true},
                      {"binder_ratio", R"($\langle m^2 \rangle^2 / \langle m^4 \rangle$)"},
                      "binder_ratio_error",
                      "Here m = n − ⟨n⟩. It is 1/3 for a Gaussian, and 1 for two equal phases."}},
          .obstacle = unless_uniform,
          .of_frames = make<structure::NumberFluctuations>};
}

}  // namespace activedisks
