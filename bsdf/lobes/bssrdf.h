#pragma once

#include "bsdf/coefficients.h"
#include "core/math/vector.h"

namespace scrim {

/// A BSSRDF, which says how far light travels under a surface: a blend of three profiles, each with
/// a radius by channel.
struct Bssrdf {
    enum class Model { cubic, exponential, random_walk };

    Rgb albedo;
    std::array<Rgb, 3> radii;      // A cubic's end, or Burley's d for the other two. Above 0.
    std::array<Float, 3> weights;  // They sum to 1.
    Int model;

    /// A random walk that spreads as far as one through a medium with these mean free paths and
    /// this mean cosine of scattering.
    static Bssrdf from_medium(const Rgb& albedo, const Rgb& mean_free_paths, Float mean_cosine);

    struct RadiusSample {
        Float radius;
        Rgb weight;  // Its mean is the albedo.
    };

    /// For the two profiles: how far from the entry light comes out on a flat surface. `pick`
    /// chooses a profile and, by `importance`, a channel.
    RadiusSample sample_radius(const Rgb& importance, const Vec2& pick, const Vec2& u) const;

    /// For the random walk: a medium whose half-space has this albedo and one of the radii.
    Coefficients sample_medium(Float pick) const;

private:
    Rgb radius_at(Float pick) const;
    Float density(Float radius, Float scale) const;
};

/// Burley's d for light that on average spreads as far as under a cubic of radius 1.
inline constexpr float exponential_per_cubic_radius = 1 / 7.5F;

}  // namespace scrim
