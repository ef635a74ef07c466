#pragma once

// All the systems that a process runs on one device share its launches. A single run is an ensemble
// of one.
//
// Each system has a thread of its own, or shares one, and the ensemble has none. Of the threads
// that wait for an errand, one leads: it launches rounds and waits for the device on behalf of them
// all. The others sleep until it wakes them.

#include <condition_variable>
#include <deque>
#include <exception>
#include <memory>
#include <mutex>

#include "kernels/cuda/launcher.hpp"
#include "kernels/cuda/round_planner.hpp"

namespace activedisks::gpu {

/// What became of an errand.
struct Receipt {
  /// Of the rounds that it had a part in, up to the ends of their sweeps.
  double seconds = 0;
  /// In its last round.
  std::uint32_t tile_bytes = 0;
};

class Ensemble {
 public:
  /// One system's place in it. A failure of the device is thrown to every member.
  class Member {
   public:
    explicit Member(Ensemble& ensemble);
    Member(const Member&) = delete;
    Member& operator=(const Member&) = delete;
    /// It waits until the device has let go of the system's memory.
    ~Member();

    /// Returns without waiting for the device. The errand is the ensemble's until it has been
    /// awaited.
    void send(Errand& errand);
    /// Waits for the oldest errand.
    Receipt await();

   private:
    friend Ensemble;

    /// It is also true while its thread is not waiting.
    bool can_go_on() const {
      return receipts_.size() >= awaited_ || (errands_.empty() && rounds_under_way_ == 0);
    }

    Ensemble& ensemble_;
    // The ensemble's mutex guards these.
    /// Those that have not been launched to their end.
    std::deque<Errand*> errands_;
    std::size_t rounds_under_way_ = 0;
    /// The seconds so far of the oldest errand under way.
    double seconds_ = 0;
    std::deque<Receipt> receipts_;
    /// The errands whose receipts it has yet to take, and how many receipts its thread waits for.
    std::size_t outstanding_ = 0;
    std::size_t awaited_ = 0;
    std::condition_variable wakening_;
  };

  /// The one for that device and that tuning. It is made if there is none, or if it has failed.
  static std::shared_ptr<Ensemble> of(const EngineOptions& options);

  explicit Ensemble(const EngineOptions& options);

  Pool& device_memory() { return device_memory_; }
  Pool& host_memory() { return host_memory_; }
  const std::uint32_t* poisson_table() const { return poisson_table_; }

 private:
  /// A member's part in a round.
  struct Part {
    Member* member;
    bool ends_errand;
    std::uint32_t tile_bytes;
  };
  using Lock = std::unique_lock<std::mutex>;

  bool should_launch(bool is_waiting) const;
  void launch_round();
  void land_round(Lock& lock);
  /// Until the member can go on, or the ensemble has failed.
  void wait(Member& member, std::size_t receipts, Lock& lock);
  /// Keeps what `work` throws for all the members.
  template <class Work>
  void attempt(Work work);

  Pool device_memory_;
  Pool host_memory_;
  Arrays tables_;
  std::uint32_t* poisson_table_;

  std::mutex mutex_;
  RoundPlanner planner_;
  /// It is the leader's alone, while there is one.
  Launcher launcher_;
  bool has_leader_ = false;
  std::vector<Member*> members_;
  /// How many of them have errands to launch.
  std::size_t ready_ = 0;
  std::deque<std::vector<Part>> rounds_;
  std::exception_ptr failure_;
};

}  // namespace activedisks::gpu
