#pragma once

#include <cmath>
#include <stdexcept>
#include <string_view>

#include "io/frame_source.hpp"
#include "io/writers.hpp"

namespace activedisks {

/// Whatever a file holds, reading it gives usable frames or a one-line InputError.
/// Throws some other exception if it does not. Returns whether the file was accepted.
inline bool read_or_refuse(std::optional<Format> format, const std::filesystem::path& path) {
  const auto require = [](bool promise) {
    if (!promise) throw std::logic_error("a reader broke its promise");
  };
  try {
    const auto reader = read_frames_as(format, {path}, {.box = 10});
    bool any = false;
    while (const auto frame = reader->next()) {
      check_writable(*frame, {});
      require(!frame->positions.empty());
      require(reader->resolution() >= 0 && std::isfinite(reader->resolution()));
      any = true;
    }
    require(any);
    require(read_frames_as(format, {path}, {.box = 10})->last().has_value());
    if (format) format_by_content(File::for_reading(path));
    return true;
  } catch (const InputError& error) {
    const std::string_view message = error.what();
    require(message.find(path.string()) != message.npos && message.find('\n') == message.npos);
    return false;
  }
}

}  // namespace activedisks
