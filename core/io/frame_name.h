#pragma once

#include <string>

namespace scrim {

/// Whether the last part of a path has a place for a frame's number: `%d`, `%04d`, or a `#` for
/// each digit.
bool has_frame_number(const std::string& path);

/// With the number in the last such place.
std::string with_frame_number(const std::string& path, int frame);

inline constexpr std::string_view udim_mark = "<UDIM>";
inline constexpr int first_udim_tile = 1001;

/// For a path that has the mark.
inline std::string with_udim_tile(std::string path, int tile) {
    return path.replace(path.find(udim_mark), udim_mark.size(), std::to_string(tile));
}

}  // namespace scrim
