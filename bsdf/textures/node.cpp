#include "bsdf/textures/node.h"

#include "bsdf/textures/bump_context.h"
#include "core/sampling/sobol.h"
#include "core/sampling/warp.h"

namespace scrim {

Surface stepped(Surface at, const Vec2& step) {
    at.position += at.dp_du * step.x + at.dp_dv * step.y;
    at.uv = at.uv + step;
    return at;
}

/// Well below the finest detail that is kept, and well above rounding.
Float slope_step(const Surface& at) {
    const Float footprint = context_of(at).footprint();
    return max(select(footprint > 0, 0.25F * footprint, 1e-3F),
               4e-6F * max_component(abs(at.position)));
}

Vec2 TextureNode::gradient(const Surface& at) const { return gradient_from(scalar(at), at); }

Texture::Relief TextureNode::relief(const Surface& at) const {
    constexpr float step = 2e-3F;
    const Float here = scalar(at);
    const BumpContext beside(at, step);
    const Float slope = (scalar(beside.surface()) - here) / (step * beside.footprint());
    return {gradient_from(here, at), where(is_finite(slope), square(slope))};
}

Vec2 TextureNode::gradient_from(Float here, const Surface& at) const {
    const Float distance = slope_step(at);
    const Float du = distance / length(at.dp_du), dv = distance / length(at.dp_dv);
    return {where(is_finite(du), (scalar(stepped(at, {du, 0})) - here) / du),
            where(is_finite(dv), (scalar(stepped(at, {0, dv})) - here) / dv)};
}

/// Never quite black, since it may be brighter somewhere else, and must then still count as a
/// light.
Rgbf TextureNode::average() const {
    constexpr int count = 256;
    Rgbf sum(0);
    for (int first = 0; first < count; first += lane_count) {
        const Vec3 u = lattice_point(lane_index() + first, count);
        const Frame frame = Frame::around(square_to_sphere({u.y, u.z}));
        const Rgb colors = color({u * 8 - Vec3(4, 4, 4), frame.normal, frame.normal, u.xy(),
                                  frame.tangent, frame.bitangent});
        for_each_lane(is_finite(colors), [&](int lane) { sum += lane_of(colors, lane) / count; });
    }
    return per_channel([](float mean) { return std::max(mean, 1e-3F); }, sum);
}

}  // namespace scrim
