// Light samples along a ray through a medium, beside those where the path happens to scatter.
#pragma once

#include "integrator/path/path.h"
#include "lights/sampling/light_set.h"
#include "scene/media/medium.h"

namespace scrim {

/// What a `Hit` in a medium holds in place of its local coordinates.
struct MediumHit {
    Float mean_cosine;
    Float equiangular_length;  // Of the part of the ray that took such a sample too.
    Float pdf;                 // Of the free flight's distance, if that length is not 0.

    static MediumHit of(const Hit& hit) { return std::bit_cast<MediumHit>(hit.local); }
};

/// How much of a path's ray is worth an equiangular sample, if no surface ends it sooner.
Float equiangular_reach(const LightSet& lights, const Path& path, const Coefficients& medium);

/// Picks a light, and a distance whose density falls as that light does, by the inverse square
/// (Kulla and Fajardo 2012). For a distant light it is about even, which serves thin haze.
class EquiangularSampler {
public:
    EquiangularSampler(const LightSet& lights, const Ray& ray, Float length,
                       const Coefficients& medium);

    struct Sample {
        Int light;
        Float distance;
        Mask is_valid;
    };

    Sample sample(const Vec2& u) const;

    /// Of the light and the distance together.
    Float pdf(Int light, Float distance) const;

private:
    /// The ray as a light sees it.
    struct View {
        Float foot, height;  // Where the ray is nearest to the light, and how near.
        Float start, end;    // The part that is sampled, which may be empty.
        Float angle;         // That it subtends.
    };

    View view_from(Int light) const;

    const LightSet& lights_;
    const Ray& ray_;
    Float length_, extinction_;
    Vec3 middle_;
};

}  // namespace scrim
