#pragma once

#include <string>

namespace scrim {

/// Whether the last part of a path has a place for a frame's number: `%d`, `%04d`, or a `#` for
/// each digit.
bool has_frame_number(const std::string& path);

/// With the number in the last such place.
std::string with_frame_number(const std::string& path, int frame);

}  // namespace scrim
