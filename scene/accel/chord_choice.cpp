#include "scene/accel/chord_choice.h"

namespace scrim {
namespace {

/// The least that a pixel covers of a box while the shutter is open, in the box's own units.
float finest_pixel_on(const Bounds& box, const Motion& motion, const Camera& camera,
                      const Window& frame) {
    Bounds swept;
    float scale = 0;
    for (const Transform& step : motion.steps()) {
        swept.add(box, step);
        scale = std::max(scale, extent_of(step));
    }
    float finest = infinity;
    for (const Transform& step : camera.motion.steps()) {
        const Vec3f& eye = camera.motion.moves() ? step.origin : camera.to_world.origin;
        const Vec3f seen = camera.to_world.origin + (swept.nearest_to(eye) - eye);
        finest = std::min(finest, camera.pixel_width_at(seen, frame.width, frame.aspect())[0]);
    }
    return finest / scale;
}

const Curves* splines_in(const GeometryLayout::Member& member) {
    const auto* curves = std::get_if<Curves>(&member.geometry->form());
    const bool has_choice = curves != nullptr && !member.is_exact && !curves->is_straight() &&
                            curves->tracing != Curves::Tracing::exact;
    return has_choice ? curves : nullptr;
}

}  // namespace

void choose_chords(GeometryLayout& layout, const Camera& camera, const Window& frame) {
    const auto instances = layout.instances.by_group(layout.groups.size());
    for (size_t group = 0; group < layout.groups.size(); ++group) {
        for (GeometryLayout::Member& member : layout.groups[group]) {
            const Curves* curves = splines_in(member);
            if (curves == nullptr) continue;
            float pixel = infinity;
            for (const int instance : instances[group])
                pixel = std::min(
                    pixel, finest_pixel_on(curves->bounds, layout.instances.motion_of(instance),
                                           camera, frame));
            const float width = 2 * curves->largest_radius;
            if (width > pixel && curves->tracing == Curves::Tracing::automatic) continue;
            // A power of two, so that few moves of the camera need a new BVH.
            member.chord_tolerance = std::exp2(std::floor(std::log2(std::max(pixel, width) / 8)));
        }
    }
}

}  // namespace scrim
