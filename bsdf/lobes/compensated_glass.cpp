#include "bsdf/lobes/compensated_glass.h"

#include "core/sampling/sobol.h"
#include "core/sampling/warp.h"

namespace scrim {

CompensatedGlassLobe::CompensatedGlassLobe(const RoughGlassLobe& first_bounce,
                                           const GlassTables::Side& side, Float radiance_eta)
    : RoughGlassLobe(first_bounce),
      side_(side),
      multiple_scattering_tint_(transmission_tint),
      lost_(where(is_above(to_viewer), side.lost(to_viewer))),
      crossing_(side.crossing_fraction(eta)),
      near_scale_(normaliser(side.mean_lost())),
      far_scale_(normaliser(side.opposite().mean_lost()) / square(radiance_eta)),
      // The smoother the glass, the closer the multiple-scattering lobes hug the horizon.
      power_(saturate(3 * side.mean_lost())) {
    transmission_tint *= square(eta / radiance_eta);
}

Float CompensatedGlassLobe::escaping(const Vec3& to_light) const {
    return microfacets.also_visible_from(to_light, microfacets.hidden_ratio(to_viewer));
}

LobeValue CompensatedGlassLobe::evaluate(const Vec3& to_light) const {
    const Mask crosses = to_light.z < 0;
    const Float cosine = max(abs(to_light.z), least_cosine);
    GlassTables::Side lit = side_;
    lit.on_eta_axis = select(crosses, side_.opposite().on_eta_axis, side_.on_eta_axis);
    const Float fraction =
        where(cosine > least_cosine, lost_ * select(crosses, crossing_, 1 - crossing_) * inv_pi);
    const Float multiple_scattering =
        fraction * cosine * select(crosses, far_scale_, near_scale_) * lit.lost(to_light);
    const Float multiple_scattering_pdf =
        fraction * 0.5F * (power_ + 1) * exp(power_ * log(cosine));

    const LobeValue once = RoughGlassLobe::evaluate(to_light);
    return {once.bsdf_cos + multiple_scattering_tint_ * multiple_scattering,
            once.pdf * escaping(to_light) + multiple_scattering_pdf};
}

LobeSample CompensatedGlassLobe::sample(const Vec3& u) const {
    const LobeSample once = RoughGlassLobe::sample(u);
    // Whether a ray is blocked depends on all three numbers, so what follows needs new ones.
    UInt bits =
        hash(hash(std::bit_cast<UInt>(u.x), std::bit_cast<UInt>(u.y)), std::bit_cast<UInt>(u.z));
    const auto next = [&] { return to_unit_interval(bits = hash(bits + 1)); };
    const Mask is_occluded = ~once.is_valid | (next() >= escaping(once.to_light));
    if (none(is_occluded)) return once;

    const Float cosine = min(exp(log(1 - next()) / (power_ + 1)), 1);
    const Vec3 near = spherical_direction(complement(cosine), cosine, next());
    return {select(is_occluded, select(next() < crossing_, -near, near), once.to_light),
            is_above(to_viewer)};
}

}  // namespace scrim
