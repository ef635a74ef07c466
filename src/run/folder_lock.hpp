#pragma once

#include <filesystem>

#include "activedisks/errors.hpp"

namespace activedisks {

class FolderInUse : public InputError {
 public:
  using InputError::InputError;
};

/// Keeps other processes out of a folder while it lives. The kernel holds the lock, so a killed
/// process leaves none behind.
///
/// Some cluster file systems have no locks, and some have locks that only one node can see. So the
/// processes of one launch also claim a folder, by creating a file that is named after the launch.
/// A later launch takes no notice of a claim that a killed one has left.
class FolderLock {
 public:
  enum class IfInUse { refuse, wait };

  /// Creates the folder if need be. Throws InputError if it is unwritable, or FolderInUse.
  FolderLock(const std::filesystem::path& folder, IfInUse if_in_use);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

  /// False on a file system without locks.
  bool keeps_out_other_launches() const { return locked_; }

 private:
  int descriptor_ = -1;
  bool locked_ = false;
  /// Empty if it has made none.
  std::filesystem::path claim_;
};

}  // namespace activedisks
