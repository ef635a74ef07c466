#include "kernels/cuda/ensemble.hpp"

#include <algorithm>
#include <limits>

#include "kernels/poisson.hpp"

namespace activedisks::gpu {
namespace {

/// So many rounds keep the device busy for some milliseconds, while the lead changes hands.
constexpr std::size_t rounds_in_reserve = 8;
constexpr std::size_t most_rounds = 64;

}  // namespace

std::shared_ptr<Ensemble> Ensemble::of(const EngineOptions& options) {
  struct Entry {
    EngineOptions options;
    std::weak_ptr<Ensemble> ensemble;
  };
  static std::mutex mutex;
  static std::vector<Entry> entries;
  const std::scoped_lock lock(mutex);
  std::erase_if(entries, [](const Entry& entry) { return entry.ensemble.expired(); });
  for (const auto& [theirs, weak] : entries) {
    const bool suits = theirs.device == options.device && theirs.graphs == options.graphs &&
                       theirs.tuning == options.tuning;
    if (std::shared_ptr<Ensemble> ensemble = suits ? weak.lock() : nullptr) {
      const std::scoped_lock own(ensemble->mutex_);
      if (!ensemble->failure_) return ensemble;
    }
  }
  auto ensemble = std::make_shared<Ensemble>(options);
  entries.push_back({options, ensemble});
  return ensemble;
}

Ensemble::Ensemble(const EngineOptions& options)
    : device_memory_(Pool::Place::device, options.device.value()),
      host_memory_(Pool::Place::page_locked_host, options.device.value()),
      tables_(device_memory_),
      poisson_table_(tables_.allocate<std::uint32_t>(activedisks::poisson_table().size())),
      planner_(options),
      launcher_(options, device_memory_, host_memory_) {
  const std::span<const std::uint32_t> table = activedisks::poisson_table();
  enqueue_copy(poisson_table_, table.data(), table.size(), cudaMemcpyHostToDevice,
               cudaStreamLegacy);
  // The launcher's stream does not wait for this one.
  check(cudaStreamSynchronize(cudaStreamLegacy), "uploading");
}

template <class Work>
void Ensemble::attempt(Work work) {
  try {
    work();
  } catch (...) {
    failure_ = std::current_exception();
    launcher_.drain();
    rounds_.clear();
    for (Member* member : members_) member->wakening_.notify_one();
  }
}

/// A round that lacks some members is worth its launches only if the device would soon be idle.
bool Ensemble::should_launch(bool is_waiting) const {
  if (ready_ == members_.size()) return rounds_.size() < most_rounds;
  return is_waiting && ready_ > 0 && rounds_.size() < rounds_in_reserve;
}

void Ensemble::launch_round() {
  std::vector<Part> parts;
  std::vector<Errand*> errands;
  for (Member* member : members_) {
    if (member->errands_.empty()) continue;
    parts.push_back({member});
    errands.push_back(member->errands_.front());
  }
  Round& round = planner_.plan(std::move(errands));
  launcher_.launch(round);

  for (Part& part : parts) {
    std::deque<Errand*>& queue = part.member->errands_;
    const auto sweepers = round.sweepers.find(queue.front()->population->kind());
    if (sweepers != round.sweepers.end()) part.tile_bytes = sweepers->second.tile_bytes;
    ++part.member->rounds_under_way_;
    part.ends_errand = queue.front()->is_swept();
    if (part.ends_errand) queue.pop_front();
    if (queue.empty()) --ready_;
  }
  rounds_.push_back(std::move(parts));
}

void Ensemble::land_round(Lock& lock) {
  double seconds = 0;
  std::exception_ptr failure;
  has_leader_ = true;
  lock.unlock();
  try {
    seconds = launcher_.land();
  } catch (...) {
    failure = std::current_exception();
  }
  lock.lock();
  has_leader_ = false;
  if (failure) std::rethrow_exception(failure);

  for (const auto& [member, ends_errand, tile_bytes] : rounds_.front()) {
    --member->rounds_under_way_;
    member->seconds_ += seconds;
    if (ends_errand) member->receipts_.push_back({std::exchange(member->seconds_, 0), tile_bytes});
    if (member->awaited_ > 0 && member->can_go_on()) member->wakening_.notify_one();
  }
  rounds_.pop_front();
}

void Ensemble::wait(Member& member, std::size_t receipts, Lock& lock) {
  member.awaited_ = receipts;
  while (!member.can_go_on() && !failure_) {
    if (has_leader_) {
      member.wakening_.wait(lock);
      continue;
    }
    attempt([&] {
      while (should_launch(true)) launch_round();
      land_round(lock);
    });
  }
  member.awaited_ = 0;
  if (has_leader_) return;
  const auto heir =
      std::ranges::find_if(members_, [](const Member* other) { return !other->can_go_on(); });
  if (heir != members_.end()) (*heir)->wakening_.notify_one();
}

Ensemble::Member::Member(Ensemble& ensemble) : ensemble_(ensemble) {
  const std::scoped_lock lock(ensemble_.mutex_);
  ensemble_.members_.push_back(this);
}

Ensemble::Member::~Member() {
  Lock lock(ensemble_.mutex_);
  if (!errands_.empty()) --ensemble_.ready_;
  errands_.clear();
  ensemble_.wait(*this, std::numeric_limits<std::size_t>::max(), lock);
  std::erase(ensemble_.members_, this);
}

void Ensemble::Member::send(Errand& errand) {
  const std::scoped_lock lock(ensemble_.mutex_);
  if (errands_.empty()) ++ensemble_.ready_;
  errands_.push_back(&errand);
  ++outstanding_;
  ensemble_.attempt([&] {
    while (!ensemble_.failure_ && !ensemble_.has_leader_ && ensemble_.should_launch(false))
      ensemble_.launch_round();
  });
  if (ensemble_.failure_) report_again(ensemble_.failure_);
}

Receipt Ensemble::Member::await() {
  Lock lock(ensemble_.mutex_);
  // To wake a thread costs more than an errand does, so it sleeps through most of those it has
  // sent. The rest keep the device busy while it reads.
  if (receipts_.empty())
    ensemble_.wait(*this, std::max<std::size_t>(1, outstanding_ * 3 / 4), lock);
  if (ensemble_.failure_) report_again(ensemble_.failure_);
  const Receipt receipt = receipts_.front();
  receipts_.pop_front();
  --outstanding_;
  return receipt;
}

}  // namespace activedisks::gpu
