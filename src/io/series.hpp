#pragma once

#include "io/frame_source.hpp"

namespace activedisks {

/// The frames of one file, or of several in order of their steps. A folder stands for the files in
/// it that are named alike but for a number. Without a format, each file's content decides.
std::unique_ptr<FrameSource> open_series(const std::vector<std::filesystem::path>& paths,
                                         std::optional<Format> format, ReadContext& context);

}  // namespace activedisks
