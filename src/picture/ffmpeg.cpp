#include "picture/ffmpeg.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <fstream>
#include <system_error>
#include <thread>

#include "activedisks/errors.hpp"
#include "model/interruption.hpp"

namespace activedisks {
namespace {

pid_t start_ffmpeg(std::vector<std::string> words, const std::filesystem::path& input,
                   const std::filesystem::path& log) {
  words.insert(words.begin(), {"ffmpeg", "-y", "-loglevel", "error"});
  std::vector<char*> argv(words.size() + 1);
  std::ranges::transform(words, argv.begin(), [](std::string& word) { return word.data(); });
  posix_spawn_file_actions_t streams;
  posix_spawn_file_actions_init(&streams);
  posix_spawn_file_actions_addopen(&streams, STDIN_FILENO, input.c_str(), O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&streams, STDOUT_FILENO, log.c_str(),
                                   O_WRONLY | O_CREAT | O_TRUNC, 0600);
  posix_spawn_file_actions_adddup2(&streams, STDOUT_FILENO, STDERR_FILENO);
  pid_t child = 0;
  const int error = posix_spawnp(&child, argv[0], &streams, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&streams);
  if (error == ENOENT) {
    throw InputError(
        "a movie needs ffmpeg, which is not on the PATH. Try `module load ffmpeg`, `conda install "
        "-c conda-forge ffmpeg` or `apt install ffmpeg`; or draw PNG files with --frames all");
  }
  if (error != 0) throw std::system_error(error, std::generic_category(), "cannot start ffmpeg");
  return child;
}

}  // namespace

void run_ffmpeg(std::vector<std::string> arguments, const std::filesystem::path& input,
                const std::filesystem::path& log) {
  const pid_t child = start_ffmpeg(std::move(arguments), input, log);
  int status = 0;
  try {
    while (waitpid(child, &status, WNOHANG) == 0) {
      allow_interruption();
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
  } catch (...) {
    kill(child, SIGKILL);
    waitpid(child, nullptr, 0);
    throw;
  }
  if (status == 0) return;
  std::string first_line;
  std::getline(std::ifstream(log), first_line);
  throw std::runtime_error("ffmpeg failed: " + first_line);
}

}  // namespace activedisks
