#include "analysis/motion/dynamics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "activedisks/errors.hpp"
#include "analysis/caveats.hpp"

namespace activedisks {

Selection selection_of(const MotionOptions& options) {
  if (!(options.persistence_time >= 0)) {
    throw InputError(
        fmt::format("the persistence time must be at least 0, not {}", options.persistence_time));
  }
  return Selection::of({"msd", options.scattering ? "fs" : "", options.van_hove ? "vanhove" : ""},
                       {.wave_numbers = options.wave_numbers, .remove_drift = options.remove_drift},
                       {.persistence_time = options.persistence_time,
                        .tracers_b = options.disks_b,
                        .tracks = options.tracks});
}

void check_frame_order(std::uint64_t earlier_time, std::size_t earlier_disks, std::uint64_t time,
                       std::size_t disks) {
  if (time <= earlier_time) {
    throw InputError(fmt::format(
        "motion needs increasing times, but a frame at {} follows one at {}", time, earlier_time));
  }
  if (disks != earlier_disks) {
    throw InputError(
        fmt::format("motion needs the same disks in every frame, but one of {} follows one of {}",
                    disks, earlier_disks));
  }
}

Dynamics::Dynamics(Selection selection)
    : selection_(std::move(selection)), tracks_(selection_.subject.tracers_b.has_value()) {
  std::erase_if(selection_.chosen, [](const Described& some) { return !some->of_motion; });
  for (const Described& some : selection_.chosen)
    measurements_.push_back(some->of_motion(selection_));
}

TracerGroups Dynamics::groups_of(std::uint64_t disks) const {
  const TracerGroups groups{disks, selection_.subject.tracers_b.value_or(0)};
  if (groups.disks_b <= disks) return groups;
  throw InputError(fmt::format("{} of {} disks cannot be species B", groups.disks_b, disks));
}

void Dynamics::add(TimedFrame frame, const Pairing& pairing) {
  begin_frame(frame, frame.positions.size());
  if (!frame.labels.empty())
    tracks_.add(frame, origins_.empty() ? std::span<Vec2>() : origins_.rbegin()->second);
  if (selection_.subject.tracks) tracks_.deal();
  for (const std::uint64_t origin : pairing.origins_of(frame.time)) {
    if (!origins_.contains(origin)) continue;
    const FramePair pair = pair_of(origin, frame);
    for (const auto& measurement : measurements_) measurement->add(pair);
  }
  end_frame(std::move(frame), pairing);
}

FramePair Dynamics::pair_of(std::uint64_t origin, const TimedFrame& frame) {
  FramePair pair{.origin = origin,
                 .lag = frame.time - origin,
                 .from = origins_.at(origin),
                 .to = frame.positions,
                 .remove_drift = selection_.options.remove_drift,
                 .tracks = selection_.subject.tracks,
                 .surroundings = &frame.surroundings};
  if (pair.from.empty()) throw std::logic_error("a time origin has not been filled in");
  if (pair.tracks) {
    tracks_.narrow(pair);
  } else {
    const std::uint64_t labelled_b = std::ranges::count_if(
        frame.labels, [this](std::uint64_t label) { return tracks_.is_species_b(label); });
    pair.groups =
        Grouping::of(frame.labels.empty() ? groups_of(disks_) : TracerGroups{disks_, labelled_b});
  }
  pair.sum_displacements();
  if (!pair.tracks) pair.drift = pair.mean_displacement();
  return pair;
}

void Dynamics::add(std::uint64_t time, std::uint64_t disks, std::span<const DisplacementSums> sums,
                   const Pairing& pairing) {
  begin_frame({time}, disks);
  FramePair& pair = summed_pair_;
  if (pair.groups.bounds.empty()) pair.groups = Grouping::of(groups_of(disks));
  pair.remove_drift = selection_.options.remove_drift;
  for (const std::uint64_t origin : pairing.origins_of(time)) {
    if (!origins_.contains(origin)) continue;
    pair.origin = origin;
    pair.lag = time - origin;
    if (sums.size() < pair.groups.count()) throw std::invalid_argument("a time origin has no sums");
    pair.sums.assign(sums.data(), sums.data() + pair.groups.count());
    pair.drift = pair.mean_displacement();
    for (const auto& measurement : measurements_) measurement->add(pair);
    sums = sums.subspan(pair.groups.count());
  }
  end_frame({time}, pairing);
}

void Dynamics::begin_frame(const TimedFrame& frame, std::uint64_t disks) {
  if (latest_time_)
    check_frame_order(*latest_time_, frame.labels.empty() ? disks_ : disks, frame.time, disks);
  if (disks == 0) throw InputError("motion needs at least one disk");
  latest_time_ = frame.time;
  disks_ = disks;
}

void Dynamics::end_frame(TimedFrame frame, const Pairing& pairing) {
  for (auto kept = origins_.begin();
       kept != origins_.end() && kept->first < pairing.keeps_all_from();) {
    const std::uint64_t origin = (kept++)->first;
    if (pairing.needs(origin, frame.time)) continue;
    origins_.erase(origin);
    tracks_.forget(origin);
    for (const auto& measurement : measurements_) measurement->forget_origin(origin);
  }
  if (!pairing.needs(frame.time, frame.time)) return;
  for (const auto& measurement : measurements_) measurement->keep_origin(frame);
  origins_[frame.time] = std::move(frame.positions);
}

void Dynamics::write_results_to(Report& report) const {
  for (const auto& measurement : measurements_) measurement->write_to(report);
}

void Dynamics::write_to(Report& report) const {
  write_results_to(report);
  withhold_errors(report);
  for (const auto& measurement : measurements_) {
    if (std::string warning = measurement->drift(); !warning.empty())
      report.warnings.push_back(std::move(warning));
  }
}

void Dynamics::transfer(Archive& archive) {
  std::vector<Archive::Section> sections{
      {"origins", 1, [this](Archive& own) {
         own(latest_time_, disks_, origins_);
         for (const auto& [origin, frame] : origins_)
           Archive::require(latest_time_ && origin <= *latest_time_ && frame.size() == disks_);
       }}};
  // In formats 1 and 2 they all read the same bytes. The MSD is the first, and so reads them last.
  for (std::size_t k = measurements_.size(); k-- > 0;) {
    sections.push_back(
        {selection_.chosen[k]->name, selection_.chosen[k]->version, [this, k](Archive& own) {
           if (own.format() >= 3 || k == 0) return measurements_[k]->transfer(own);
           Archive copy = own;
           measurements_[k]->transfer(copy);
         }});
  }
  archive.sections(sections);
}

}  // namespace activedisks
