// The two correlations that tell a liquid, a hexatic and a solid apart.

#include <algorithm>
#include <array>

#include "analysis/structure/fourier_grid.hpp"
#include "analysis/structure/hexatic.hpp"
#include "analysis/structure/measurement.hpp"
#include "analysis/structure/pair_products.hpp"

namespace activedisks::structure {
namespace {

using std::numbers::pi;

/// exp(−i G·r)
std::complex<float> wave_at(Vec2 r, Vec2 wave_vector) {
  const double turns = dot(wave_vector, r) / (2 * pi);
  return std::polar(1.0F, static_cast<float>(2 * pi * (std::floor(turns) - turns)));
}

template <class Value>
DiskValues by_position(const Snapshot& snapshot, Value value) {
  DiskValues values(snapshot.positions.size());
  run_pieces(values.size(), values.size(), [&](Range some) {
    for (std::size_t disk = some.begin; disk < some.end; ++disk)
      values[disk] = value(snapshot.positions[disk]);
  });
  return values;
}

DiskValues plane_wave(const Snapshot& snapshot, Vec2 wave_vector) {
  return by_position(snapshot, [&](Vec2 r) { return wave_at(r, wave_vector); });
}

std::complex<double> sum_of(const DiskValues& values) {
  std::complex<double> sum;
  for (const std::complex<float> value : values) sum += value;
  return sum;
}

/// The vector near `guess` that fits the grid's box and has the largest |Σ exp(−i G·r)|. The grid
/// is too coarse for waves so short, so the guess is first shifted to the origin.
Vec2 strongest_near(std::complex<double> guess, const Snapshot& snapshot, FourierGrid& grid) {
  const Vec2 unit{2 * pi / grid.box().x, 2 * pi / grid.box().y};
  const Vec2 centre{unit.x * std::round(guess.real() / unit.x),
                    unit.y * std::round(guess.imag() / unit.y)};
  const auto mean_over_cell = [h = grid.spacing()](Vec2 g) {
    const auto sinc = [](double x) { return x == 0 ? 1 : std::sin(x) / x; };
    return sinc(g.x * h.x / 2) * sinc(g.y * h.y / 2);
  };
  // Without its mean over each cell, or the cells themselves would pass for a crystal.
  const auto smooth = static_cast<float>(mean_over_cell(centre));
  grid.transform(by_position(snapshot, [&](Vec2 r) {
    return wave_at(r, centre) - smooth * wave_at(grid.middle_of_cell(r), centre);
  }));

  constexpr double least_response = 0.15;
  const double length = std::abs(guess);
  Vec2 best = centre;
  double most = 0;
  grid.for_each([&](FourierGrid::Point steps, std::complex<double> amplitude) {
    if (std::norm(amplitude) <= most * least_response * least_response) return;
    const Vec2 k{steps.x * unit.x, steps.y * unit.y};
    const Vec2 g = centre + k;
    // A sixth of the ring of lengths within a quarter of the guess's.
    if (dot(k, k) > 0.4 * length * length || std::abs(std::sqrt(dot(g, g)) / length - 1) > 0.25)
      return;
    const double response =
        std::max(mean_over_cell(k) - smooth * mean_over_cell(g), least_response);
    const double power = std::norm(amplitude) / (response * response);
    if (power > most) std::tie(most, best) = std::pair(power, g);
  });
  return best;
}

/// Of three sectors, which cover every direction since −G is as strong as G.
Vec2 strongest_wave(const Snapshot& snapshot, std::complex<double> guess) {
  FourierGrid grid(snapshot);
  Vec2 best{};
  double most = -1;
  for (int sector = 0; sector < 3; ++sector) {
    const Vec2 g = strongest_near(guess * std::polar(1.0, sector * pi / 3), snapshot, grid);
    const double power = std::norm(sum_of(plane_wave(snapshot, g)));
    if (power > most) std::tie(most, best) = std::pair(power, g);
  }
  return best;
}

/// Along an axis that does not repeat, a wave need not fit the box. This is the change in it that
/// takes out the slope of its phase.
double phase_slope(const Snapshot& snapshot, const DiskValues& wave, double Vec2::*axis) {
  const auto disks = static_cast<double>(wave.size());
  double middle = 0;
  for (const Vec2& r : snapshot.positions) middle += r.*axis / disks;
  double variance = 0;
  std::complex<double> sum;
  std::complex<double> moment;
  for (std::size_t disk = 0; disk < wave.size(); ++disk) {
    const double x = snapshot.positions[disk].*axis - middle;
    variance += x * x / disks;
    sum += wave[disk];
    moment += x * std::complex<double>(wave[disk]);
  }
  const double slope = (moment / sum).imag() / variance;
  return std::abs(slope) * std::sqrt(variance) < 1 ? slope : 0;
}

Vec2 bragg_vector(const Snapshot& snapshot, std::complex<double> guess) {
  Vec2 g = strongest_wave(snapshot, guess);
  for (int round = 0; round < 3 && !snapshot.periodic.both(); ++round) {
    const DiskValues wave = plane_wave(snapshot, g);
    if (!snapshot.periodic.x) g.x += phase_slope(snapshot, wave, &Vec2::x);
    if (!snapshot.periodic.y) g.y += phase_slope(snapshot, wave, &Vec2::y);
  }
  return g;
}

/// Over the pairs at r: g₆(r) = Re⟨ψ₆(i) ψ₆*(j)⟩, and g_G(r) = ⟨cos G·(r_i − r_j)⟩, where G is each
/// frame's strongest Bragg vector.
class HexaticCorrelation final : public Measurement {
 public:
  void add(const Frame& frame) override {
    const Snapshot& snapshot = frame.shared.snapshot();
    const Strips& strips = frame.shared.strips();
    DiskValues order(strips.size);
    std::vector<double> bonds(strips.size);
    for_each_disk(strips, [&](std::size_t place, const Nearest& nearest) {
      order[strips.ids[place]] = hexatic_of(strips, place, nearest);
      const Vec2 third = strips.separation(place, nearest[3]);
      bonds[place] = std::sqrt(dot(third, third));
    });

    const Vec2 g = bragg_vector(snapshot, triangular_guess(order, std::move(bonds)));
    const std::array quantities{std::move(order), plane_wave(snapshot, g)};
    const PairProducts sums = sum_pair_products(snapshot, frame.shared.disks(), quantities);
    hexatic_.add(sums, 0);
    positional_.add(sums, 1);
    wave_number_.add(std::sqrt(dot(g, g)));
  }

  void write_to(Report& report, const System& /*system*/) const override {
    report.tables["hexatic_correlation"] = {{"r", "g6", "error"}, hexatic_.rows()};
    report.tables["positional_correlation"] = {{"r", "g_bragg", "error"}, positional_.rows()};
    if (wave_number_.count() == 0) return;
    report.details["bragg_wave_number"] = wave_number_.estimate().value().value;
    report.details["hexatic_correlation_exact_r"] = hexatic_.exact_reach();
  }

  void transfer(Archive& archive) override { archive(hexatic_, positional_, wave_number_); }

 private:
  /// A Bragg vector of the triangular lattice that has the disks' mean orientation and their median
  /// bond.
  static std::complex<double> triangular_guess(const DiskValues& order, std::vector<double> bonds) {
    const auto median = bonds.begin() + std::ssize(bonds) / 2;
    std::ranges::nth_element(bonds, median);
    const double bond = *median > 0 ? *median : 1;
    return std::polar(4 * pi / (std::numbers::sqrt3 * bond), (std::arg(sum_of(order)) + pi) / 6);
  }

  MeanProducts hexatic_;
  MeanProducts positional_;
  Series wave_number_;
};

}  // namespace
}  // namespace activedisks::structure

namespace activedisks {

Description describe_g6() {
  const Curve::Axis distance{"r", "$r$", "σ", true};
  return {.name = "g6",
          .summary = "hexatic and positional correlations",
          .need = Need::positions,
          .cost = 200,
          .curves = {{.table = "hexatic_correlation",
                      .title = "Hexatic correlation",
                      .x = distance,
                      .y = {"g6", "$g_6(r)$", "", true},
                      .caption = "It falls exponentially in a liquid, and no faster than r to the "
                                 "power −1/4 in a hexatic. In a solid it levels off."},
                     {.table = "positional_correlation",
                      .title = "Positional correlation",
                      .x = distance,
                      .y = {"g_bragg", "$g_G(r)$"},
                      .caption = "At the strongest Bragg vector. In a solid it falls no faster "
                                 "than r to the power −1/3."}},
          .obstacle = unless_disks_fill_box,
          .of_frames = make<structure::HexaticCorrelation>};
}

}  // namespace activedisks
