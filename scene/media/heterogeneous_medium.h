#pragma once

#include "scene/media/volume.h"

namespace scrim {

class MajorantGrid;

/// A medium whose density varies. It is tracked by tentative collisions at the highest density
/// nearby, which is exact. A ray's numbers depend on no other lane, and a shorter reach only cuts
/// its collisions short.
class HeterogeneousMedium {
public:
    /// `extinction` must have a box.
    HeterogeneousMedium(VolumePtr extinction, VolumePtr albedo, float scale);

    /// It is carried by this, after any motion that it has.
    void move_by(const Motion& motion) { motion_ = motion_ ? motion * *motion_ : motion; }
    Motion motion() const { return motion_.value_or(Motion()); }

    /// The ray as it is before that motion, with the same distances.
    Ray at_rest(const Ray& ray) const;

    const Volume& extinction() const { return *extinction_; }

    struct Flight {
        Rgb weight;
        Float distance;
        Mask scatters;
    };

    /// To the first scattering within the ray's reach, by spectral tracking (Kutz et al. 2017). `u`
    /// is a uniform number, and `seed` gives more.
    Flight fly(const Ray& ray, const Rgb& throughput, Float u, UInt seed, Mask active) const;

    /// An estimate by residual ratio tracking (Novák et al. 2014), whose random numbers come from
    /// the ray and the seed.
    Rgb transmittance(const Ray& ray, UInt seed, Mask active) const;

private:
    Float track(const Ray& ray, float control_share, Float u, UInt& seed, Mask active,
                auto&& collide) const;

    VolumePtr extinction_, albedo_;
    float scale_;
    std::shared_ptr<const MajorantGrid> majorants_;
    std::optional<Motion> motion_;
};

}  // namespace scrim
