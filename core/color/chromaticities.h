#pragma once

namespace scrim {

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

}  // namespace scrim
