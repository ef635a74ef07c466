#pragma once

#include "io/frame_source.hpp"

namespace activedisks {

/// From `key=value` or `key: value` in a line of free text, but not from within another value.
std::optional<std::string> comment_value(std::string_view comment, std::string_view key);

/// Whatever a comment in lower case says about the step, the time and the frame. Between
/// blocks of rows, it may also call them sweep and t.
Stamp comment_stamp(std::string_view comment, bool between_blocks = false);

/// Exact for a whole number. Empty if the field is no number.
Stamp::Value parse_stamp(std::string_view field);

}  // namespace activedisks
