#include "run/folder_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <fstream>
#include <thread>

#include "model/stopwatch.hpp"
#include "run/launcher.hpp"

namespace activedisks {
namespace {

/// Only a scan's table is waited for. A claim that lasts this long is a killed process's.
constexpr double longest_wait_for_a_claim = 60;

[[noreturn]] void refuse_folder(const std::filesystem::path& path, const std::string& cause) {
  throw InputError(fmt::format("cannot write to the folder {}: {}", path.string(), cause));
}

std::string host_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

/// Of all who try at once, one succeeds, even on NFS and Lustre. It signs with its host's name.
/// Whoever holds the lock knows that no other process of that host can still be using the folder.
bool try_to_claim(const std::filesystem::path& claim, bool holds_lock) {
  const int descriptor = open(claim.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor >= 0) {
    dprintf(descriptor, "%s\n", host_name().c_str());
    close(descriptor);
    return true;
  }
  if (errno != EEXIST) return true;  // The run's own files will say what is wrong.
  std::string signer;
  std::ifstream(claim) >> signer;
  return holds_lock && signer == host_name();
}

}  // namespace

FolderLock::FolderLock(const std::filesystem::path& folder, IfInUse if_in_use) {
  if (folder.empty()) throw InputError("--out is required; see --help");
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) refuse_folder(folder, error.message());
  if (access(folder.c_str(), W_OK | X_OK) == 0) {
    descriptor_ = open((folder / ".lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  }
  if (descriptor_ < 0) refuse_folder(folder, std::generic_category().message(errno));

  const auto give_way = [&](const std::string& advice) {
    close(descriptor_);
    throw FolderInUse(
        fmt::format("{} is in use by another activedisks process{}", folder.string(), advice));
  };
  locked_ = flock(descriptor_, LOCK_EX | (if_in_use == IfInUse::wait ? 0 : LOCK_NB)) == 0;
  if (!locked_ && errno == EWOULDBLOCK) give_way("");

  const std::optional<std::string> launch = launch_name();
  if (!launch) return;
  claim_ = folder / (".claim-" + *launch);
  for (const Stopwatch waiting; !try_to_claim(claim_, locked_);) {
    if (if_in_use == IfInUse::refuse) give_way("; if that has died, remove " + claim_.string());
    if (waiting.seconds() > longest_wait_for_a_claim) break;
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
}

FolderLock::~FolderLock() {
  if (!claim_.empty()) unlink(claim_.c_str());
  close(descriptor_);
}

}  // namespace activedisks
