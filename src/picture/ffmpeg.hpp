#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace activedisks {

/// Runs ffmpeg with these arguments, and waits for it. `input` is its standard input, and `log`
/// takes what it prints. Throws InputError if there is no ffmpeg, and another error if it fails.
void run_ffmpeg(std::vector<std::string> arguments, const std::filesystem::path& input,
                const std::filesystem::path& log);

}  // namespace activedisks
