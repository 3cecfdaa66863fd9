// Linear Rec. 709 colour. `Rgb` holds one colour per lane; `Rgbf` is a plain one.
#pragma once

#include <algorithm>
#include <cmath>

#include "core/lanes/record.h"
#include "core/math/functions.h"

namespace scrim {

template <class T>
struct Color {
    T r, g, b;

    Color() = default;
    Color(T red, T green, T blue) : r(red), g(green), b(blue) {}
    explicit Color(T grey) : r(grey), g(grey), b(grey) {}

    template <class Other>
    explicit(std::same_as<T, float>) Color(const Color<Other>& c)
        : r(T(c.r)), g(T(c.g)), b(T(c.b)) {}

    friend Color operator+(const Color& x, const Color& y) {
        return {x.r + y.r, x.g + y.g, x.b + y.b};
    }
    friend Color operator-(const Color& x, const Color& y) {
        return {x.r - y.r, x.g - y.g, x.b - y.b};
    }
    friend Color operator*(const Color& x, const Color& y) {
        return {x.r * y.r, x.g * y.g, x.b * y.b};
    }
    friend Color operator/(const Color& x, const Color& y) {
        return {x.r / y.r, x.g / y.g, x.b / y.b};
    }
    friend Color operator*(const Color& x, T s) { return x * Color(s); }
    friend Color operator/(const Color& x, T s) { return x * (1 / s); }
    friend Color operator-(T s, const Color& x) { return Color(s) - x; }
    Color& operator+=(const Color& other) { return *this = *this + other; }
    Color& operator*=(const Color& other) { return *this = *this * other; }
    Color& operator*=(T s) { return *this = *this * s; }

    friend T luminance(const Color& c) {
        return 0.212671F * c.r + 0.715160F * c.g + 0.072169F * c.b;
    }
    friend T mean(const Color& c) { return (c.r + c.g + c.b) * (1.F / 3); }
    friend T max_channel(const Color& c) {
        using std::max;
        return max(max(c.r, c.g), c.b);
    }
    friend T min_channel(const Color& c) {
        using std::min;
        return min(min(c.r, c.g), c.b);
    }
};

using Rgb = Color<Float>;
using Rgbf = Color<float>;

/// Applies a function of numbers to each channel of one or more colours.
template <class T>
Color<T> per_channel(auto&& function, const Color<T>& first, const auto&... more) {
    return {function(first.r, more.r...), function(first.g, more.g...),
            function(first.b, more.b...)};
}

inline Rgb saturate(const Rgb& c) { return {saturate(c.r), saturate(c.g), saturate(c.b)}; }
inline Mask is_finite(const Rgb& c) { return is_finite(c.r + c.g + c.b); }
inline Mask is_black(const Rgb& c) { return (c.r == 0) & (c.g == 0) & (c.b == 0); }
/// 0 wherever `divisor` is not above 0.
inline Rgb ratio_or_zero(const Rgb& c, const Rgb& divisor) {
    return per_channel([](Float x, Float y) { return where(y > 0, x / y); }, c, divisor);
}
inline Rgbf lane_of(const Rgb& c, int lane) { return {c.r[lane], c.g[lane], c.b[lane]}; }

inline float decode_srgb(float code) {
    return code <= 0.04045F ? code / 12.92F : std::pow((code + 0.055F) / 1.055F, 2.4F);
}

inline float encode_srgb(float linear) {
    return linear <= 0.0031308F ? linear * 12.92F : 1.055F * std::pow(linear, 1 / 2.4F) - 0.055F;
}

}  // namespace scrim
