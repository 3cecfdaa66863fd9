#pragma once

#include <string>
#include <vector>

#include "core/math/bounds.h"

namespace scrim {

struct VolumeFile {
    std::array<int, 3> sizes;
    int channels;  // 1 or 3.
    Bounds bounds;
    std::vector<float> values;  // Channels vary fastest, and then x.
};

/// Mitsuba's .vol, as floats, halves or bytes. It may have no voxels. Throws InputError.
VolumeFile read_volume_file(const std::string& path);

}  // namespace scrim
