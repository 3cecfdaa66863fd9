#pragma once

#include "bsdf/coefficients.h"
#include "core/math/vector.h"

namespace scrim {

/// How far light spreads under a surface: a blend of three profiles, each with a reach by channel.
struct Bssrdf {
    enum class Model { cubic, exponential, random_walk };

    Rgb albedo;
    std::array<Rgb, 3> reaches;    // A cubic's end, or Burley's d for the other two. Above 0.
    std::array<Float, 3> weights;  // They sum to 1.
    Int model;

    struct Spread {
        Float radius;
        Rgb weight;  // Its mean is the albedo.
    };

    /// For the two profiles: how far from the entry light comes out on a flat surface. `pick`
    /// chooses a profile and, by `importance`, a channel.
    Spread sample_spread(const Rgb& importance, const Vec2& pick, const Vec2& u) const;

    /// For the random walk: a medium whose half-space has this albedo and one of the reaches.
    Coefficients sample_medium(Float pick) const;

private:
    Rgb reach_at(Float pick) const;
    Float density(Float radius, Float reach) const;
};

/// Burley's d for light that on average spreads as far as under a cubic of reach 1.
inline constexpr float exponential_per_cubic_reach = 1 / 7.5F;

}  // namespace scrim
