// Rank 0 hands out the points as ranks come back for more, and runs points too.
// Messages carry only a point's index and its fate: the results are in the shared folder.

#include <mpi.h>

#include <cstdio>
#include <cstdlib>
#include <exception>
#include <thread>

#include "run/launcher.hpp"
#include "scan/workers.hpp"

namespace activedisks {
namespace {

constexpr auto polling_interval = std::chrono::milliseconds(2);

/// From a rank to rank 0. Only a vacancy gets an answer.
struct Message {
  enum class Kind : std::uint8_t { vacancy, outcome, farewell };

  Kind kind{};
  Vacancy vacancy{};
  std::size_t index = 0;
  PointOutcome::Fate fate{};
  bool lost_gpu = false;
  bool halts = false;
  std::array<char, 1000> remark{};
  /// What a rank that leaves takes with it.
  Capacity capacity{};
};

bool has_failed = false;

/// A rank that has failed must not wait for the others, who are waiting for it. Nor may it just
/// leave, since by default Slurm lets the rest wait on. By now the cause has been printed.
void leave_mpi(int status, void* /*unused*/) {
  if (!has_failed) return static_cast<void>(MPI_Finalize());
  std::fflush(nullptr);
  MPI_Abort(MPI_COMM_WORLD, status != 0 ? status : 1);
}

/// MPI's default handler ends the job on any error, so no call here needs a check.
void start_mpi() {
  int started = 0;
  MPI_Initialized(&started);
  if (started != 0) return;
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  on_exit(leave_mpi, nullptr);
}

/// Where this process stands among some ranks.
struct Standing {
  explicit Standing(MPI_Comm ranks) {
    MPI_Comm_rank(ranks, &rank);
    MPI_Comm_size(ranks, &size);
  }
  int rank = 0;
  int size = 1;
};

/// A blocking receive would spin, on a core that a point is using.
template <class Bytes>
std::optional<int> try_receive(Bytes& message) {
  int arrived = 0;
  MPI_Status status;
  MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &arrived, &status);
  if (arrived == 0) return std::nullopt;
  MPI_Recv(&message, sizeof message, MPI_BYTE, status.MPI_SOURCE, 0, MPI_COMM_WORLD,
           MPI_STATUS_IGNORE);
  return status.MPI_SOURCE;
}

template <class Bytes>
void send(const Bytes& message, int rank) {
  MPI_Send(&message, sizeof message, MPI_BYTE, rank, 0, MPI_COMM_WORLD);
}

class Ranks final : public Workers {
 public:
  ~Ranks() override { has_failed = has_failed || std::uncaught_exceptions() > 0; }

  std::pair<std::vector<Outlook>, std::size_t> gather(const Outlook& own) override {
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    const Standing local(machine);
    std::vector<Outlook> outlooks(local.size);
    MPI_Allgather(&own, sizeof own, MPI_BYTE, outlooks.data(), sizeof own, MPI_BYTE, machine);
    MPI_Comm_free(&machine);
    return {outlooks, local.rank};
  }

  Capacity sum(Capacity own) override {
    own_ = own;
    std::array counts{own.cores, own.gpus, own.processes, own.cores_held};
    MPI_Allreduce(MPI_IN_PLACE, counts.data(), counts.size(), MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    return {counts[0], counts[1], counts[2], counts[3]};
  }

  bool is_leader() const override { return world_.rank == 0; }

  bool serve(PointQueue& queue) override {
    Message message;
    while (const std::optional<int> rank = try_receive(message)) {
      if (message.kind == Message::Kind::vacancy) {
        send(queue.take(message.vacancy), *rank);
      } else if (message.kind == Message::Kind::outcome) {
        queue.report(message.index,
                     {message.fate, message.remark.data(), message.lost_gpu, message.halts});
      } else {
        queue.withdraw(message.capacity);
        --followers_;
      }
    }
    return followers_ > 0;
  }

  void follow(Workshop& workshop, const RunHooks& hooks) override {
    const auto stopping = [&] { return hooks.should_stop && hooks.should_stop(); };
    // A rank whose every point fails, for want of a mount, must not use up the queue.
    int failures_in_a_row = 0;
    const auto report = [&](std::size_t index, const PointOutcome& outcome) {
      failures_in_a_row = outcome.fate == PointOutcome::Fate::failed ? failures_in_a_row + 1 : 0;
      Message message{.kind = Message::Kind::outcome,
                      .index = index,
                      .fate = outcome.fate,
                      .lost_gpu = outcome.lost_gpu,
                      .halts = outcome.halts};
      own_.gpus -= outcome.lost_gpu ? 1 : 0;
      outcome.remark.copy(message.remark.data(), message.remark.size() - 1);
      send(message, 0);
    };
    for (;;) {
      if (failures_in_a_row < 3 && !stopping()) workshop.fill(ask_leader);
      if (workshop.idle()) break;
      while (!workshop.collect(std::chrono::milliseconds(50), report)) {
        if (stopping()) workshop.stop();
      }
    }
    send(Message{.kind = Message::Kind::farewell, .capacity = own_}, 0);
  }

 private:
  static std::optional<Assignment> ask_leader(Vacancy vacancy) {
    send(Message{.kind = Message::Kind::vacancy, .vacancy = vacancy}, 0);
    std::optional<Assignment> answer;
    while (!try_receive(answer)) std::this_thread::sleep_for(polling_interval);
    return answer;
  }

  Standing world_{MPI_COMM_WORLD};
  int followers_ = world_.size - 1;
  Capacity own_;
};

}  // namespace

std::unique_ptr<Workers> join_workers() {
  // Starting MPI costs a second, and fails on some login nodes, so it waits for a launcher.
  if (!has_launcher()) return std::make_unique<Workers>();
  start_mpi();
  return std::make_unique<Ranks>();
}

}  // namespace activedisks
