#include "scene/geometry/hit_context.h"

namespace scrim {

/// Near the outline of a coarse mesh, a smooth normal would mirror the view into the surface, which
/// leaves a black rim. It is turned until the reflection just clears (Keller et al. 2017).
void HitContext::keep_reflections_outside() {
    const Vec3 to_viewer = -ray_.direction;
    const Vec3 &smooth = surface_.shading_normal, mirrored = reflect(to_viewer, smooth);
    const Mask is_buried = dot(mirrored, surface_.normal) * dot(to_viewer, surface_.normal) < 0;
    if (none(is_buried)) return;
    const Vec3 front = surface_.normal * sign(dot(to_viewer, surface_.normal));
    const Vec3 cleared = normalize_or(reject(mirrored, front), front) + front * 0.01F;
    const Vec3 turned =
        normalize_or(to_viewer + normalize(cleared), front) * sign(dot(smooth, front));
    surface_.shading_normal = select(is_buried, turned, smooth);
}

std::span<const CoincidentHit> HitContext::find_coincident(Int ray_mask, Mask active) {
    coincident_ = scene_.contacts().find(hit_, surface_, ray_mask, active);
    const Float own = surface_.error_bound;
    for (const auto& [hit, other, is_there] : coincident_) {
        const Float gap = abs(dot(other.position - surface_.position, surface_.normal));
        surface_.error_bound =
            max(surface_.error_bound, where(is_there, gap + other.error_bound + own));
    }
    return coincident_;
}

/// Half a pixel, as the camera would see it there, since the pixel's samples do the rest. After a
/// rough bounce, a small part of the cone that the ray stands for. Paths carry nothing for this.
Float HitContext::footprint() const {
    const Window& frame = sensor_.film.frame;
    const Float seen =
        0.5F * sensor_.camera.pixel_width_at(surface_.position, frame.width, frame.aspect());
    return max(seen, where(pdf_ > 0, hit_.distance * inverse_sqrt(max(pdf_, 0.1F)) * (1.F / 64)));
}

Int HitContext::strand() const {
    const Geometry& geometry = scene_.geometry();
    const Int curves = gather(geometry.curves_of_shape, hit_.shape);
    Int strand = 0;
    for_each_distinct(curves, curves >= 0, [&](int index, Mask lanes) {
        strand = select(lanes, gather(geometry.curves[index].strands, where(lanes, hit_.primitive)),
                        strand);
    });
    return strand;
}

Float HitContext::handedness() const {
    const Float turn = dot(cross(surface_.dp_du, surface_.dp_dv), surface_.shading_normal);
    return select(turn * gather(scene_.geometry().v_direction, hit_.shape) < 0, -1.F, 1.F);
}

Affine<Float> HitContext::to_object() const {
    const Geometry& geometry = scene_.geometry();
    const auto within_group = gather_record<Affine<Float>>(geometry.to_object.data(), hit_.shape);
    return any(hit_.instance >= 0) ? within_group * geometry.placement_of(hit_).to_local
                                   : within_group;
}

SurfaceContext::Reading HitContext::attribute(const std::string& name, const Vec3& position) const {
    const Geometry& geometry = scene_.geometry();
    Reading reading;
    for_each_distinct(hit_.shape, true, [&](int shape, Mask lanes) {
        const Primvar* primvar = scene_.find_primvar(shape, name);
        if (primvar == nullptr) return;
        const Hit hit = repeat_first(lanes, hit_);
        const Vec2 weights = geometry.triangle_at(hit).weights_of(
            geometry.placement_of(hit).to_local.point(position));
        const Face* faces = &geometry.faces[geometry.shapes[shape].first_face];
        reading.value = select(lanes, primvar->at(faces, hit.primitive, weights), reading.value);
        reading.is_there |= lanes;
    });
    return reading;
}

SurfaceContext::Neighbour HitContext::probe(const Ray& ray) const {
    const Hit hit = scene_.accelerator().intersect(
        {ray.origin, ray.direction, ray.t_max, hit_.time}, true, Accelerator::Bundle::scattered,
        scene_.ray_mask_of_shape(hit_.shape));
    const Mask is_found = (hit.shape == hit_.shape) & (hit.instance == hit_.instance);
    if (none(is_found)) return {};
    const Surface found = scene_.geometry().surface_at(repeat_first(is_found, hit));
    return {found.position, found.shading_normal, is_found};
}

}  // namespace scrim
