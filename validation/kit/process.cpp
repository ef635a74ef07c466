#include "validation/kit/process.hpp"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <system_error>
#include <thread>

#include "settings/values.hpp"

namespace activedisks::kit {
namespace {

constexpr auto polling_interval = std::chrono::milliseconds(2);

/// The checker has one thread, so its child may do more than call exec.
[[noreturn]] void become(Process process) {
  setpgid(0, 0);
  for (const auto& [name, value] : process.environment) setenv(name.c_str(), value.c_str(), 1);
  const int log = open(process.log.c_str(), O_WRONLY | O_CREAT | O_APPEND, 0666);
  dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
  dup2(log, STDOUT_FILENO);
  dup2(log, STDERR_FILENO);
  std::vector<char*> words(process.words.size() + 1);
  for (std::size_t k = 0; k < process.words.size(); ++k) words[k] = process.words[k].data();
  execv(words[0], words.data());
  std::perror(words[0]);
  _exit(127);
}

}  // namespace

std::optional<int> Process::run(const std::function<bool()>& give_up) const {
  const pid_t child = fork();
  if (child < 0) throw std::system_error(errno, std::generic_category(), "cannot start a process");
  if (child == 0) become(*this);
  setpgid(child, child);  // Whichever of the two comes first.

  int status = 0;
  for (pid_t ended = 0; ended != child; ended = waitpid(child, &status, WNOHANG)) {
    if (ended < 0) throw std::system_error(errno, std::generic_category(), "lost a process");
    // It is not waited for, since a process that hangs in the driver may never die.
    if (give_up()) return kill(-child, SIGKILL), std::nullopt;
    std::this_thread::sleep_for(polling_interval);
  }
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

std::optional<std::filesystem::path> find_program(const std::string& name) {
  std::vector<std::string> folders;
  if (const char* path = std::getenv("PATH")) folders = to_list(path, ':');
  if (const char* home = std::getenv("CUDA_HOME")) folders.push_back(std::string(home) + "/bin");
  folders.insert(folders.end(), {"/usr/local/cuda/bin", "/usr/bin"});
  for (const std::string& folder : folders) {
    const std::filesystem::path program = std::filesystem::path(folder) / name;
    if (program.is_absolute() && access(program.c_str(), X_OK) == 0) return program;
  }
  return std::nullopt;
}

}  // namespace activedisks::kit
