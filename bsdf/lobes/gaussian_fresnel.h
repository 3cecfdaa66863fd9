#pragma once

#include "bsdf/lobes/gaussian.h"

namespace scrim {

/// The mean Schlick weight over the half vectors of a Gaussian highlight. A `Schlick` colour gives
/// the highlight's albedo at this weight.
class GaussianFresnel {
public:
    GaussianFresnel(Float cone, Float anisotropy) : microfacets_(cone, anisotropy) {}

    Float operator()(const Vec3& direction) const;

    /// Over all directions, under even light.
    Float mean() const;

    /// Its tables are otherwise computed when they are first needed.
    static void prepare(bool is_stretched);

private:
    GaussianMicrofacets microfacets_;
};

}  // namespace scrim
