#pragma once

#include <string>
#include <vector>

namespace scrim {

/// A rectangle of pixels. Row 0 is the top.
struct Window {
    int x = 0, y = 0;
    int width = 0, height = 0;

    size_t pixel_count() const { return size_t(width) * size_t(height); }

    /// False for an empty `inner`.
    bool contains(const Window& inner) const {
        return inner.width > 0 && inner.height > 0 && inner.x >= x && inner.y >= y &&
               inner.x - x <= width - inner.width && inner.y - y <= height - inner.height;
    }
};

/// Float pixels with named channels, which may cover only part of their frame.
struct Image {
    Window frame;
    Window window;
    std::vector<std::string> channels;
    std::vector<float> values;  // Row by row, with each pixel's channels together.

    float* pixel(size_t index) { return &values[index * channels.size()]; }
    const float* pixel(size_t index) const { return &values[index * channels.size()]; }
};

}  // namespace scrim
