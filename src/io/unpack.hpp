#pragma once

#include "io/frame_source.hpp"

namespace activedisks {

/// A comment line that stands where gzip data was cut, if more was appended afterwards.
constexpr std::string_view cut_mark = "# activedisks: the gzip data was cut here";

/// The contents of a file, unpacked if they are gzipped. Refuses what cannot hold frames, and says
/// what to do about it.
File open_unpacked(const std::filesystem::path& path, ReadContext& context);

}  // namespace activedisks
