#pragma once

#include "core/color/rgb.h"
#include "core/math/vector.h"
#include "core/plugin/plugin.h"

namespace scrim {

/// A homogeneous medium's coefficients, per scene unit. All zero is a vacuum.
template <class T>
struct BasicCoefficients {
    Color<T> extinction, scattering;
    T anisotropy;  // The phase function's mean cosine.
};

using Coefficients = BasicCoefficients<Float>;

struct Medium final : Object {
    BasicCoefficients<float> coefficients{};
};

using MediumPtr = std::shared_ptr<const Medium>;

inline Rgb transmittance(const Coefficients& medium, Float distance) {
    constexpr float far = 1e30F;  // Finite, so that a clear channel gives 1 and not NaN.
    return per_channel(
        [&](Float extinction) { return exp(-min(extinction * min(distance, far), 200)); },
        medium.extinction);
}

/// The distance that a path travels before it scatters. One channel draws it, picked by its share
/// of the throughput, and all three weigh it by one-sample MIS (Chiang, Kutz and Burley 2016).
class FreeFlight {
public:
    FreeFlight(const Coefficients& medium, const Rgb& throughput)
        : medium_(medium), shares_(per_channel([](Float c) { return abs(c); }, throughput)) {
        shares_ *= 1 / (shares_.r + shares_.g + shares_.b);
    }

    /// By the scattering coefficient, so that pure absorption is exact and ends no path.
    Float sample(const Vec2& u) const {
        const Rgb& rate = medium_.scattering;
        const Float chosen =
            select(u.y < shares_.r, rate.r, select(u.y < shares_.r + shares_.g, rate.g, rate.b));
        return select(chosen > 0, max(-log(1 - u.x), 1e-8F) / chosen, infinity);
    }

    /// The factor on the throughput of a path that went this far, and then scattered or met a
    /// surface.
    Rgb weight(Float distance, Mask scatters) const {
        const Rgb rate = select(scatters, medium_.scattering, Rgb(1));
        const Rgb densities =
            shares_ * rate * transmittance({.extinction = medium_.scattering}, distance);
        const Float density = densities.r + densities.g + densities.b;
        return where(density > 0, rate * transmittance(medium_, distance) / density);
    }

private:
    Coefficients medium_;
    Rgb shares_;
};

PluginList medium_plugins();

}  // namespace scrim
