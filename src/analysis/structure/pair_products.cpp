#include "analysis/structure/pair_products.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "analysis/structure/fourier_grid.hpp"

namespace activedisks::structure {
namespace {

// Beyond the even bins, a double's exponent and the first five bits of its mantissa number them.
constexpr double even_reach = 16;
constexpr std::size_t even_bins = 64;
constexpr int bits_within_distance_bin = 52 - 5;
constexpr std::uint64_t distance_bin_offset =
    (std::bit_cast<std::uint64_t>(even_reach) >> bits_within_distance_bin) - even_bins;

std::size_t distance_bin(double r) {
  if (r < even_reach) return static_cast<std::size_t>(r * (even_bins / even_reach));
  return (std::bit_cast<std::uint64_t>(r) >> bits_within_distance_bin) - distance_bin_offset;
}

double inner_edge(std::size_t bin) {
  if (bin < even_bins) return static_cast<double>(bin) * (even_reach / even_bins);
  return std::bit_cast<double>((bin + distance_bin_offset) << bits_within_distance_bin);
}

/// Fills the bins from a grid, and returns how many of the first are better taken pair by pair.
std::size_t sum_on_grid(const Snapshot& snapshot, std::span<const DiskValues> quantities,
                        double affordable_pairs, PairProducts& sums) {
  const std::size_t bins = sums.pairs.size();
  const auto disks = static_cast<double>(snapshot.positions.size());
  FourierGrid grid(snapshot);
  const Vec2 spacing = grid.spacing();

  // The bin of each step on the grid, or `bins` for one that does not count.
  std::vector<std::uint16_t> bin_of_step;
  std::vector<double> pairs(bins + 1);
  double rounding = 0;
  grid.correlate(DiskValues(snapshot.positions.size(), 1));
  grid.for_each([&](FourierGrid::Point step, std::complex<float> both_ways) {
    // The first step is the one of no length, which has the largest sum.
    if (bin_of_step.empty()) rounding = 0.5 + 1e-5 * both_ways.real();
    const Vec2 d{step.x * spacing.x, step.y * spacing.y};
    const std::size_t bin = std::min(distance_bin(std::sqrt(dot(d, d))), bins);
    pairs[bin_of_step.emplace_back(both_ways.real() > rounding ? bin : bins)] +=
        both_ways.real() / 2;
  });
  std::size_t near = 0;
  for (double nearer = -disks / 2; near < bins && (nearer += pairs[near]) <= affordable_pairs;)
    ++near;
  near = std::min(std::max(near, distance_bin(4)), bins);

  // A distance of a step or two is too coarse to use.
  const std::size_t first = std::max(near, distance_bin(3 * std::max(spacing.x, spacing.y)));
  const auto keep = [&](const std::vector<double>& all, std::vector<double>& kept) {
    for (std::size_t bin = first; bin < bins; ++bin) kept[bin] = all[bin];
  };
  keep(pairs, sums.pairs);
  for (std::size_t k = 0; k < quantities.size() && first < bins; ++k) {
    std::vector<double> products(bins + 1);
    auto bin = bin_of_step.begin();
    grid.correlate(quantities[k]);
    grid.for_each([&](FourierGrid::Point /*step*/, std::complex<float> both_ways) {
      products[*bin++] += both_ways.real() / 2;
    });
    keep(products, sums.products[k]);
  }
  return near;
}

/// Fills the first `bins`.
void sum_pair_by_pair(const SortedDisks& sorted, std::span<const DiskValues> quantities,
                      std::size_t bins, PairProducts& sums) {
  const std::size_t count = quantities.size();
  DiskValues by_place;
  by_place.reserve(count * sorted.size());
  for (const SortedDisks::Disk& disk : sorted.disks()) {
    for (const DiskValues& values : quantities) by_place.push_back(values[disk.id]);
  }
  // By band and then by bin: the pairs, and then each product. Rounding may reach one bin more.
  std::vector by_band(sorted.bands(), std::vector<double>((bins + 1) * (count + 1)));
  run_tasks(by_band.size(), sorted.size(), [&](std::size_t band) {
    const auto add = [&](std::size_t i, std::size_t j, double squared, Image /*image*/) {
      double* const row = &by_band[band][distance_bin(std::sqrt(squared)) * (count + 1)];
      row[0] += 1;
      for (std::size_t k = 0; k < count; ++k) {
        const std::complex<float> a = by_place[i * count + k];
        const std::complex<float> b = by_place[j * count + k];
        row[k + 1] += a.real() * b.real() + a.imag() * b.imag();
      }
    };
    sorted.for_each_pair(band, inner_edge(bins), add);
  });
  for (const std::vector<double>& rows : by_band) {
    for (std::size_t bin = 0; bin < bins; ++bin) {
      sums.pairs[bin] += rows[bin * (count + 1)];
      for (std::size_t k = 0; k < count; ++k)
        sums.products[k][bin] += rows[bin * (count + 1) + k + 1];
    }
  }
}

}  // namespace

PairProducts sum_pair_products(const Snapshot& snapshot, const SortedDisks& sorted,
                               std::span<const DiskValues> quantities) {
  const std::vector<double> zeros(distance_bin(snapshot.sides().shorter() / 2));
  PairProducts sums{zeros, std::vector(quantities.size(), zeros)};
  if (zeros.empty()) return sums;
  const auto disks = static_cast<double>(sorted.size());
  const double affordable_pairs = std::max(0x1p19, 16 * disks);
  const std::size_t near = disks * disks / 2 <= affordable_pairs
                               ? zeros.size()
                               : sum_on_grid(snapshot, quantities, affordable_pairs, sums);
  sum_pair_by_pair(sorted, quantities, near, sums);
  sums.exact_reach = inner_edge(near);
  return sums;
}

void MeanProducts::add(const PairProducts& frame, std::size_t quantity) {
  std::vector<double> both;
  for (std::size_t bin = 0; bin < frame.pairs.size(); ++bin)
    both.insert(both.end(), {frame.products[quantity][bin], frame.pairs[bin]});
  sums_.add(both);
  exact_reach_ = std::fmin(exact_reach_, frame.exact_reach);
}

std::vector<std::vector<double>> MeanProducts::rows() const {
  constexpr std::size_t fewest_blocks = 5;
  const std::vector<double> mean = sums_.mean();
  const std::vector<std::vector<double>> blocks = sums_.blocks();
  std::vector<std::vector<double>> rows;
  for (std::size_t bin = 0; 2 * bin + 1 < mean.size(); ++bin) {
    const double pairs = mean[2 * bin + 1];
    if (pairs == 0) continue;
    const double ratio = mean[2 * bin] / pairs;
    // How far each block pulls the ratio.
    std::vector<double> pulls;
    std::size_t with_pairs = 0;
    for (const std::vector<double>& block : blocks) {
      pulls.push_back((block[2 * bin] - ratio * block[2 * bin + 1]) / pairs);
      with_pairs += block[2 * bin + 1] > 0 ? 1 : 0;
    }
    rows.push_back({(inner_edge(bin) + inner_edge(bin + 1)) / 2, ratio,
                    with_pairs < fewest_blocks ? not_a_number : correlated_error(pulls)});
  }
  return rows;
}

}  // namespace activedisks::structure
