#pragma once

#include <optional>
#include <string>
#include <vector>

namespace scrim {

/// From a list such as 1001-1100x5,1200, in order and without repeats. No text gives one entry,
/// which is no frame. Throws InputError.
std::vector<std::optional<int>> parse_frames(const std::string& text);

/// Throws InputError if several frames would be written to one file.
void check_frame_names(const std::string& path, size_t frame_count);

}  // namespace scrim
