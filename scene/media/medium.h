#pragma once

#include "bsdf/coefficients.h"
#include "core/color/channel_shares.h"
#include "core/math/vector.h"
#include "core/plugin/plugin.h"
#include "scene/media/heterogeneous_medium.h"

namespace scrim {

class MediumEmission;

struct Medium final : Object {
    BasicCoefficients<float> coefficients{};
    std::optional<HeterogeneousMedium>
        heterogeneous;  // If there is one, only the anisotropy above is not zero.
    std::shared_ptr<const MediumEmission> emission;  // Null unless it is heterogeneous and glows.

    /// These two are for a heterogeneous one.
    std::shared_ptr<const Medium> moved_by(const Motion& motion) const;

    /// From the cube from -1 to 1 to a box around all of it, at rest.
    Transform box() const;
};

using MediumPtr = std::shared_ptr<const Medium>;

inline Rgb transmittance(const Coefficients& medium, Float distance) {
    constexpr float far = 1e30F;  // Finite, so that a clear channel gives 1 and not NaN.
    return per_channel(
        [&](Float extinction) { return exp(-min(extinction * min(distance, far), 200)); },
        medium.extinction);
}

/// The distance that a path travels before it scatters.
class FreeFlight {
public:
    FreeFlight(const Coefficients& medium, const Rgb& throughput)
        : medium_(medium), shares_(throughput) {}

    /// By the scattering coefficient, so that pure absorption is exact and ends no path.
    Float sample(const Vec2& u) const {
        const Float chosen = shares_.pick(medium_.scattering, u.y);
        return select(chosen > 0, max(-log(1 - u.x), 1e-8F) / chosen, infinity);
    }

    Float pdf(Float distance) const { return density(medium_.scattering, distance); }

    /// The factor on the throughput of a path that went this far, and then scattered or met a
    /// surface.
    Rgb weight(Float distance, Mask scatters) const {
        const Rgb rate = select(scatters, medium_.scattering, Rgb(1));
        const Float pdf = density(rate, distance);
        return where(pdf > 0, rate * transmittance(medium_, distance) / pdf);
    }

private:
    Float density(const Rgb& rate, Float distance) const {
        return shares_.mix(rate * transmittance({.extinction = medium_.scattering}, distance));
    }

    Coefficients medium_;
    ChannelShares shares_;
};

PluginList medium_plugins();

}  // namespace scrim
