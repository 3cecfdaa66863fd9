#pragma once

#include "bsdf/lobes/gaussian_fresnel.h"
#include "bsdf/materials/three_lobe/record.h"

namespace scrim::three_lobe {

/// The Schlick weight by which a pair of highlights really reflects. The talk takes a mirror's in
/// its place, which is too high near the horizon. Directions are in the frame of the grain.
class HighlightFresnel {
public:
    explicit HighlightFresnel(const Highlights& pair);

    Float operator()(const Vec3& direction) const;
    Float mean() const { return mix(narrow_.mean(), broad_.mean(), broad_share_); }

private:
    GaussianFresnel broad_, narrow_;
    Float broad_share_;
};

/// The pair's albedo, and its Schlick weight from the view. They are the talk's unless energy is
/// conserved.
struct Reflected {
    Rgb albedo;
    Float weight;
};
Reflected reflected_by(const Highlights& pair, Parts parts, const SurfacePoint& facing);

}  // namespace scrim::three_lobe
