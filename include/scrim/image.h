#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <variant>
#include <vector>

namespace scrim {

/// A rectangle of pixels. Row 0 is the top.
struct Window {
    int x = 0, y = 0;
    int width = 0, height = 0;

    size_t pixel_count() const { return size_t(width) * size_t(height); }

    bool operator==(const Window&) const = default;

    float aspect() const { return float(width) / float(height); }

    /// As in "640x480".
    std::string size_text() const { return std::to_string(width) + "x" + std::to_string(height); }

    /// Where a pixel of `inner`, counted along its rows, stands among ours.
    size_t index_of(const Window& inner, size_t pixel) const {
        return (inner.y - y + pixel / inner.width) * width + (inner.x - x + pixel % inner.width);
    }

    /// False for an empty `inner`.
    bool contains(const Window& inner) const {
        return inner.width > 0 && inner.height > 0 && inner.x >= x && inner.y >= y &&
               inner.x - x <= width - inner.width && inner.y - y <= height - inner.height;
    }
};

/// What an RGB space's primaries and its white are, in CIE 1931 xy.
struct Chromaticities {
    struct Point {
        float x, y;

        bool operator==(const Point&) const = default;
    };

    Point red, green, blue, white;

    bool operator==(const Chromaticities&) const = default;
};

inline constexpr Chromaticities::Point d65{0.3127F, 0.3290F};
inline constexpr Chromaticities rec709{{0.64F, 0.33F}, {0.30F, 0.60F}, {0.15F, 0.06F}, d65};

/// A value in an EXR's header. The array is a 4x4 matrix in EXR's own order, row by row.
using HeaderValue = std::variant<std::string, int, float, std::array<float, 16>>;

/// One of any other type, such as a time code, kept as it was read so that it can be written back.
struct OpaqueAttribute {
    std::string type, bytes;
};

/// Float pixels with named channels, which may cover only part of their frame.
struct Image {
    Window frame;
    Window window;
    std::vector<std::string> channels;
    std::vector<float> values;  // Row by row, with each pixel's channels together.

    std::set<std::string> exact_channels;  // Stored with 32 bits even when colour is half.
    std::map<std::string, HeaderValue> attributes;
    std::map<std::string, OpaqueAttribute> opaque_attributes;
    std::optional<Chromaticities> chromaticities = rec709;  // Empty if nobody knows them.

    /// Where a channel stands within each pixel.
    std::optional<size_t> find_channel(const std::string& name) const {
        const auto found = std::find(channels.begin(), channels.end(), name);
        if (found == channels.end()) return std::nullopt;
        return size_t(found - channels.begin());
    }

    float* pixel(size_t index) { return &values[index * channels.size()]; }
    const float* pixel(size_t index) const { return &values[index * channels.size()]; }
};

}  // namespace scrim
