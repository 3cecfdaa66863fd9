#include "scene/geometry/hit_context.h"

#include "scene/dicing/displacement.h"

namespace scrim {

/// Shows the displacement that is finer than the triangles.
void HitContext::add_bump() {
    for_each_distinct(hit_.shape, true, [&](int index, Mask lanes) {
        const auto found = scene_.bumped_shapes().find(index);
        if (found == scene_.bumped_shapes().end()) return;
        const Shape& shape = *found->second;
        const DisplacedTriangle triangle(*shape.bump, *shape.geometry->mesh(), *shape.primvars,
                                         where(lanes, hit_.primitive));
        surface_.shading_normal =
            select(lanes,
                   triangle.bumped_normal(surface_.shading_normal, to_object(),
                                          where(lanes, hit_.local.xy()), where(lanes, footprint())),
                   surface_.shading_normal);
    });
}

/// Turns both derivatives about the normal, until the first follows the tangent.
void HitContext::follow_smooth_tangents() {
    const auto [tangent, is_there] = attribute(tangent_primvar, surface_.position);
    if (none(is_there)) return;
    const Vec3& normal = surface_.shading_normal;
    const Frame from = Frame::around(normal, surface_.dp_du);
    const Frame to = Frame::around(
        normal, scene_.geometry().placement_of(hit_).to_world.vector(as_vector(tangent)));
    for (Vec3* derivative : {&surface_.dp_du, &surface_.dp_dv})
        *derivative = select(is_there & ~is_black(tangent), to.to_world(from.to_local(*derivative)),
                             *derivative);
}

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

/// After a rough bounce, a small part of the cone that the ray stands for. Paths carry nothing for
/// this.
Float HitContext::footprint() const {
    return max(pixel_footprint(),
               where(pdf_ > 0, hit_.distance * inverse_sqrt(max(pdf_, 0.1F)) * (1.F / 64)));
}

/// Half a pixel, as the camera would see it there, since the pixel's samples do the rest.
Float HitContext::pixel_footprint() const {
    const Window& frame = sensor_.film.frame;
    return 0.5F * sensor_.camera.pixel_width_at(surface_.position, frame.width, frame.aspect());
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

SurfaceContext::Reading HitContext::given_handedness() const {
    if (!scene_.has_smooth_tangents()) return {};
    const auto [value, is_there] = attribute(handedness_primvar, surface_.position);
    return {Rgb(sign(value.r * scene_.geometry().placement_of(hit_).to_world.determinant())),
            is_there};
}

Float HitContext::handedness() const {
    const Float turn = dot(cross(surface_.dp_du, surface_.dp_dv), surface_.shading_normal);
    const Reading given = given_handedness();
    return select(given.is_there, given.value.r,
                  select(turn * gather(scene_.geometry().v_direction, hit_.shape) < 0, -1.F, 1.F));
}

Float HitContext::handedness_of_tangents() const {
    const Reading given = given_handedness();
    return select(given.is_there, given.value.r, 1);
}

Mask HitContext::has_flipped_v() const {
    return gather(scene_.geometry().v_direction, hit_.shape) < 0;
}

Affine<Float> HitContext::to_object() const {
    const Geometry& geometry = scene_.geometry();
    const auto within_group = gather_record<Affine<Float>>(geometry.to_object.data(), hit_.shape);
    return any(hit_.instance >= 0) ? within_group * geometry.placement_of(hit_).to_local
                                   : within_group;
}

SurfaceContext::Reading HitContext::attribute(const std::string& name, const Vec3& position) const {
    if (name.starts_with(instance_prefix))
        return read_instance_attribute(scene_.instance_attributes(), name, hit_.instance);
    const Geometry& geometry = scene_.geometry();
    Reading reading;
    for_each_distinct(hit_.shape, true, [&](int shape, Mask lanes) {
        const Primvar* primvar = scene_.find_primvar(shape, name);
        if (primvar == nullptr) return;
        const Hit hit = repeat_first(lanes, hit_);
        const Vec2 weights = geometry.meshes[shape]
                                 ? geometry.triangle_at(hit).weights_of(
                                       geometry.placement_of(hit).to_local.point(position))
                                 : hit.local.xy();
        reading.value =
            select(lanes, primvar->at(geometry.arrays[shape].faces, hit.primitive, weights),
                   reading.value);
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
