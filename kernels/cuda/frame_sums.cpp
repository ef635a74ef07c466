#include "kernels/cuda/frame_sums.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/cuda/kernels.hpp"

namespace activedisks::gpu {

FrameSummer::FrameSummer(const System& system, const Position* positions, DeviceMemory& memory)
    : view_{.disks = static_cast<std::uint32_t>(system.parameters.disks),
            .positions = positions,
            .species = system.species(),
            .box = to_diameters(system.sides()),
            .periodic = system.parameters.environment().periodic(),
            .diameter_b = system.species().has_two_sizes() ? system.parameters.diameter_b : 1,
            .starts = memory.allocate<std::uint32_t>(system.parameters.disks + 1),
            .tickets = memory.allocate<std::uint32_t>(system.parameters.disks),
            .points = memory.allocate<Vec2>(system.parameters.disks),
            .kinds = memory.allocate<Species>(system.parameters.disks)},
      scan_(Algorithm::exclusive_sum({view_.starts, view_.disks + 1}, memory)),
      census_(view_.disks, memory),
      contacts_(contact_sums, Engine::max_light_legs, memory) {}

void FrameSummer::enqueue_sort(double reach, cudaStream_t stream) {
  // The margin keeps rounding from putting a pair two bins apart.
  const double width = 1.00001 * reach;
  const auto bins_along = [&](double side, double most) {
    return static_cast<std::int32_t>(std::max(1.0, std::min(side / width, most)));
  };
  const double most = view_.disks;
  view_.bins.x = bins_along(view_.box.x, std::min(most, std::sqrt(most * view_.box.aspect())));
  view_.bins.y = bins_along(view_.box.y, most / view_.bins.x);
  view_.bins_per_length = {view_.bins.x / view_.box.x, view_.bins.y / view_.box.y};

  clear(view_.starts, view_.disks + 1, stream);
  count_disks_by_bin(view_, stream);
  scan_.enqueue(stream);
  fill_bins(view_, stream);
}

void FrameSummer::enqueue(const Leg& leg, cudaStream_t stream) {
  const double widest_contact =
      touching(leg.contact_distance.value_or(1), view_.diameter_b, view_.diameter_b);
  enqueue_sort(std::max(widest_contact, leg.contact_fit ? leg.contact_fit->cutoff() : 0), stream);
  if (leg.contact_distance) census_.enqueue(view_, *leg.contact_distance, stream);
  if (!leg.contact_fit) return;
  clear(contacts_.device(), contact_sums, stream);
  sum_contacts(view_, *leg.contact_fit, contacts_.device(), stream);
  contacts_.enqueue_download(contact_sums, stream);
}

void FrameSummer::take(const Leg& leg, Sample& sample) {
  if (leg.contact_distance) sample.census = census_.take();
  if (!leg.contact_fit) return;
  ExactSum& total = sample.contacts.emplace();
  for (const ExactSum& part : contacts_.take(contact_sums)) total += part;
}

}  // namespace activedisks::gpu
