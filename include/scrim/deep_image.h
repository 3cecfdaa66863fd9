#pragma once

#include <cstdint>

#include "scrim/export.h"
#include "scrim/image.h"

namespace scrim {

/// As OpenEXR has it: premultiplied, and laid over the samples behind it.
struct DeepSample {
    float front, back;  // Depths, as the layer Z has them. They are equal for a surface.
    float r, g, b, alpha;
};

/// Any number of samples in each pixel, from front to back and without overlaps.
struct DeepImage {
    Window frame, window;
    std::vector<uint32_t> sample_counts;  // Row by row.
    std::vector<DeepSample> samples;      // Of one pixel after another.
    std::map<std::string, HeaderValue> attributes;
    std::optional<Chromaticities> chromaticities = rec709;
};

/// As an .exr of 32-bit channels. The file is replaced whole or not at all. Throws InputError or
/// std::runtime_error.
SCRIM_API void write_deep_image(const std::string& path, const DeepImage& image);

}  // namespace scrim
