#include "scene/media/medium_light.h"

#include "core/sampling/sobol.h"
#include "scene/media/medium_emission.h"

namespace scrim {
namespace {

LightControls with_role(LightControls controls, Role role) {
    controls.role = controls.role.value_or(role);
    return controls;
}

}  // namespace

MediumLight::MediumLight(const Medium& medium, Role role)
    : Light(with_role(medium.emission->controls(), role)),
      emission_(medium.emission),
      motion_(medium.heterogeneous->motion()) {
    const Transform map = motion_.middle();
    const LightBounds& rest = emission_->bounds();
    bounds_ = {map.point(rest.centre),
               rest.radius * extent_of(map) + motion_.travel_of(rest.centre)};
    power_ = 4 * pi * emission_->integral() * std::abs(map.determinant());
}

LightSample MediumLight::sample(const Vec3& from, const Vec3& u, Float time) const {
    const UInt seed = hash(std::bit_cast<UInt>(u.x), std::bit_cast<UInt>(u.z));
    const auto [at_rest, pdf_at_rest] =
        emission_->sample({u.y, to_unit_interval(seed), to_unit_interval(hash(seed + 1U))}, u.x);
    const Affine<Float> map = motion_.at(time);
    const Vec3 target = map.point(at_rest);
    const Float distance = length(target - from),
                pdf = per_steradian_of(pdf_at_rest, distance, map);
    return {(target - from) / distance, target,
            where(pdf > 0, emission_->at(at_rest) * (bounds_.radius / pdf)), pdf};
}

Float MediumLight::pdf(const Vec3& at_rest, Float distance, Float time) const {
    return per_steradian_of(emission_->pdf(at_rest), distance, motion_.at(time));
}

/// A ray that runs through the light counts as one sample for each radius of its way.
Float MediumLight::per_steradian_of(Float pdf_at_rest, Float distance,
                                    const Affine<Float>& map) const {
    return pdf_at_rest / abs(map.determinant()) * square(distance) * bounds_.radius;
}

}  // namespace scrim
