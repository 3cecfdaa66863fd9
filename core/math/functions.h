// Constants and elementary functions on lanes.
#pragma once

#include <limits>

#include "core/lanes/lanes.h"

namespace scrim {

inline constexpr float pi = 3.14159265358979F;
inline constexpr float inv_pi = 1 / pi;
inline constexpr float infinity = std::numeric_limits<float>::infinity();
inline constexpr float almost_one = 0x1.fffffep-1F;

template <class T>
constexpr T square(T x) {
    return x * x;
}

template <class T, class Weight>
T mix(const T& from, const T& to, Weight t) {
    return from + (to - from) * t;
}

/// For x from 0 to 1.
template <class T>
T smoothstep(T x) {
    return square(x) * (3 - 2 * x);
}

constexpr float radians(float degrees) { return degrees * (pi / 180); }

inline Float sqrt(Float x) { return Float(native::sqrt(x.values)); }
inline Float floor(Float x) { return Float(native::floor(x.values)); }
inline Float abs(Float x) { return std::bit_cast<Float>(std::bit_cast<UInt>(x) & 0x7fffffffU); }
inline Float fract(Float x) { return x - floor(x); }
inline Float saturate(Float x) { return clamp(x, 0, 1); }
inline Mask is_finite(Float x) { return abs(x) < infinity; }

// Good to about one rounding, but only for finite numbers other than 0.
inline Float reciprocal(Float x) { return Float(native::reciprocal(x.values)); }
inline Float inverse_sqrt(Float x) { return Float(native::inverse_sqrt(x.values)); }

/// 1 or -1, never 0.
inline Float sign(Float x) { return select(x < 0, -1.F, 1.F); }

/// The root of what rounding may have made slightly negative.
inline Float safe_sqrt(Float x) { return sqrt(max(x, 0)); }

/// The sine of an angle from its cosine, or the other way round.
inline Float complement(Float x) { return safe_sqrt(1 - x * x); }

/// c0 + c1 x + c2 x^2 + ...
inline Float polynomial(Float x, float constant, auto... higher) {
    if constexpr (sizeof...(higher) == 0) {
        return constant;
    } else {
        return constant + x * polynomial(x, higher...);
    }
}

struct SinCos {
    Float sin, cos;
};

/// For an angle given in turns, which makes range reduction exact.
inline SinCos sin_cos_turns(Float turns) {
    const Float half_turns = floor(2 * turns + 0.5F);
    const Float x = (turns - 0.5F * half_turns) * (2 * pi);  // Within a quarter turn of zero.
    const Float flip = select((Int(half_turns) & 1) == 1, -1.F, 1.F);
    const Float x2 = x * x;
    return {
        flip * x *
            polynomial(x2, 1.F, -1.F / 6, 1.F / 120, -1.F / 5040, 1.F / 362880, -1.F / 39916800),
        flip * polynomial(x2, 1.F, -1.F / 2, 1.F / 24, -1.F / 720, 1.F / 40320, -1.F / 3628800,
                          1.F / 479001600)};
}

inline SinCos sin_cos(Float angle) { return sin_cos_turns(angle * (0.5F * inv_pi)); }

Float exp(Float x);
Float log(Float x);
Float atan2(Float y, Float x);
/// Takes cosines that rounding has pushed past 1.
Float acos(Float x);
Float erf(Float x);
Float inverse_erf(Float x);

/// The angle of (x, y) from the x axis, as a share of a full turn in [0, 1].
inline Float turns_of(Float x, Float y) { return fract(atan2(y, x) * (0.5F * inv_pi)); }

}  // namespace scrim
