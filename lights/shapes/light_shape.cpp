#include "lights/shapes/light_shape.h"

#include "core/sampling/warp.h"
#include "lights/shapes/patch_sampler.h"

namespace scrim {

std::shared_ptr<const PatchSampler> LightShape::even_patches() const {
    if (!even_patches_ && std::isnormal(area()) && needs_patches())
        even_patches_ = std::make_shared<PatchSampler>(*this, Patches(*this, Patches::usual_count));
    return even_patches_;
}

/// Only a disc of the plane can light the point, so that is sampled wherever it is the smaller.
LightShape::Sample LightShape::sample_in_cone(const Vec3& from, const Vec3& u,
                                              float tangent) const {
    const Surface centre = foot_of(from).surface;
    const Float radius = abs(dot(from - centre.position, centre.normal)) * tangent;
    const Mask is_narrow = pi * square(radius) < area();
    const Vec2 aside = square_to_disk(u.xy()) * radius;
    const auto [point, is_on_shape] =
        foot_of(centre.position + Frame::around(centre.normal).to_world({aside.x, aside.y, 0}));
    const Sample whole = sample(from, u);
    return {
        select(is_narrow, point, whole.surface),
        select(is_narrow, where(is_on_shape, per_steradian(inv_pi / square(radius), from, point)),
               whole.pdf)};
}

Float LightShape::pdf_in_cone(const Vec3& from, const Surface& point, float tangent) const {
    const Float disc = pi * square(dot(from - point.position, point.normal) * tangent);
    return select(disc < area(), per_steradian(1 / disc, from, point), pdf(from, point, 0));
}

}  // namespace scrim
