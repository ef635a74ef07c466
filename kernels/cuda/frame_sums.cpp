#include "kernels/cuda/frame_sums.hpp"

#include <algorithm>
#include <cmath>

namespace activedisks::gpu {

FrameSummer::FrameSummer(const System& system, const Position* positions, Arrays& memory) {
  const auto disks = static_cast<std::uint32_t>(system.parameters.disks);
  const CensusWords words{static_cast<std::uint32_t>(std::sqrt(disks))};
  view_ = {.disks = disks,
           .positions = positions,
           .species = system.species(),
           .box = to_diameters(system.sides()),
           .periodic = system.parameters.environment().periodic(),
           .diameter_b = system.species().has_two_sizes() ? system.parameters.diameter_b : 1,
           .tickets = memory.allocate<std::uint32_t>(disks),
           .points = memory.allocate<Vec2>(disks),
           .kinds = memory.allocate<Species>(disks),
           .forest = memory.allocate<std::uint64_t>(disks),
           .sizes = memory.allocate<std::uint32_t>(disks),
           .census = memory.allocate<std::uint32_t>(words.size(disks)),
           .census_words = words,
           .contacts = memory.allocate<ExactSum>(contact_sums)};
}

FrameView FrameSummer::binned(double reach) const {
  // The margin keeps rounding from putting a pair two bins apart.
  const double width = 1.00001 * reach;
  const auto bins_along = [&](double side, double most) {
    return static_cast<std::int32_t>(std::max(1.0, std::min(side / width, most)));
  };
  FrameView view = view_;
  const double most = view.disks;
  view.bins.x = bins_along(view.box.x, std::min(most, std::sqrt(most * view.box.aspect())));
  view.bins.y = bins_along(view.box.y, most / view.bins.x);
  view.bins_per_length = {view.bins.x / view.box.x, view.bins.y / view.box.y};
  return view;
}

FrameSummer::Landing FrameSummer::order(const Leg& leg, Courier& courier, Opening& opening,
                                        Closing& closing) const {
  const double widest_contact =
      touching(leg.contact_distance.value_or(1), view_.diameter_b, view_.diameter_b);
  FrameView view =
      binned(std::max(widest_contact, leg.contact_fit ? leg.contact_fit->cutoff() : 0));
  const auto sum_into = [&]<class T>(Global<T> sums, std::size_t count) {
    opening.transfers.push_back(Transfer::clearing(sums, count));
    return courier.download<T>(sums, count, closing);
  };
  Landing landing;
  if (leg.contact_distance) {
    view.contact_distance = *leg.contact_distance;
    landing.census = sum_into(view.census, view.census_words.size(view.disks));
  }
  if (leg.contact_fit) {
    view.fit = *leg.contact_fit;
    landing.contacts = sum_into(view.contacts, contact_sums);
  }
  closing.frames.push_back(view);
  return landing;
}

ClusterCensus FrameSummer::census_from(std::span<const std::uint32_t> words) const {
  ClusterCensus census{.wraps = words[CensusWords::wraps] != 0};
  for (std::uint32_t size = 1; size <= view_.census_words.largest_counted; ++size) {
    const std::uint32_t count = words[CensusWords::count_of(size)];
    if (count > 0) census.entries.push_back({size, count});
  }
  const auto list = words.subspan(view_.census_words.list(), words[CensusWords::listed]);
  std::vector<std::uint32_t> large(list.begin(), list.end());
  std::ranges::sort(large);
  for (const std::uint32_t size : large) {
    if (census.entries.empty() || census.entries.back().size != size) {
      census.entries.push_back({size, 0});
    }
    ++census.entries.back().count;
  }
  return census;
}

void FrameSummer::read(Landing landing, Sample& sample) const {
  if (!landing.census.empty()) sample.census = census_from(landing.census);
  if (landing.contacts.empty()) return;
  ExactSum& total = sample.contacts.emplace();
  for (const ExactSum& part : landing.contacts) total += part;
}

}  // namespace activedisks::gpu
