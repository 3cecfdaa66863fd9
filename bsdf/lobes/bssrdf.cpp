#include "bsdf/lobes/bssrdf.h"

#include "core/color/channel_shares.h"

namespace scrim {
namespace {

/// Inverts van de Hulst's (1980) albedo of a half-space under even light,
/// (1 - s)(1 - 0.139 s) / (1 + 1.17 s), in which s is the root of the fraction absorbed in one
/// event.
Float single_scattering_albedo(Float albedo) {
    const Float linear = 1.139F + 1.17F * albedo;
    return 1 -
           square(2 * (1 - albedo) / (linear + sqrt(square(linear) - 4 * 0.139F * (1 - albedo))));
}

/// Christensen and Burley 2015, "Approximate reflectance profiles for efficient subsurface
/// scattering": the fit for diffuse entry.
Float mean_free_path(Float albedo, Float scale) {
    return scale * (1.9F - albedo + 3.5F * square(albedo - 0.8F));
}

}  // namespace

// By similarity theory, forward scattering is the same as even scattering with longer flights.
Bssrdf Bssrdf::from_medium(const Rgb& albedo, const Rgb& mean_free_paths, Float mean_cosine) {
    const Rgb radius = per_channel(
        [&](Float color, Float path) {
            const Float absorbed = 1 - single_scattering_albedo(color);
            const Float reduced = path * (1 - mean_cosine * absorbed) / (1 - mean_cosine);
            return clamp(reduced / mean_free_path(color, 1), 1e-9F, 1e15F);
        },
        albedo, mean_free_paths);
    return {albedo, {radius, radius, radius}, {1, 0, 0}, int(Model::random_walk)};
}

Rgb Bssrdf::radius_at(Float pick) const {
    return select(pick < weights[0], radii[0], select(pick < 1 - weights[2], radii[1], radii[2]));
}

Float Bssrdf::density(Float radius, Float scale) const {
    const Float x = radius / scale;
    const Float far = exp(-min(x, 200) / 3);
    const Float left = max(1 - x, 0);
    return select(model == int(Model::cubic), 20 * x * left * square(left),
                  0.25F * far * (1 + square(far))) /
           scale;
}

Bssrdf::RadiusSample Bssrdf::sample_radius(const Rgb& importance, const Vec2& pick,
                                           const Vec2& u) const {
    const ChannelShares channels(importance * albedo);
    const Float first = log(1 - u.x);
    // The cubic's radius has the distribution Beta(2, 4), which is 1 minus a product of two powers.
    const Float cubic = 1 - exp(first / 4 + log(1 - u.y) / 5);
    const Float exponential = -first * select(u.y < 0.25F, 1.F, 3.F);
    const Float radius = max(select(model == int(Model::cubic), cubic, exponential), 1e-6F) *
                         channels.pick(radius_at(pick.x), pick.y);

    Rgb densities(0);
    for (size_t index = 0; index < weights.size(); ++index) {
        densities +=
            per_channel([&](Float scale) { return density(radius, scale); }, radii[index]) *
            weights[index];
    }
    const Float mixed = channels.mix(densities);
    return {radius, where(mixed > 0, albedo * densities / mixed)};
}

Coefficients Bssrdf::sample_medium(Float pick) const {
    const Rgb extinction = Rgb(1) / per_channel(mean_free_path, albedo, radius_at(pick));
    return {extinction, extinction * per_channel(single_scattering_albedo, albedo), 0};
}

}  // namespace scrim
