#include "core/geometry/quadric.h"

#include "core/sampling/warp.h"

namespace scrim {
namespace {

Vec3 flattened(const Vec3& v) { return {v.x, v.y, 0}; }

}  // namespace

Quadric::Quadric(Form form, const Transform& to_world, bool is_flipped)
    : form_(form),
      to_world_(to_world),
      to_local_(inverse(to_world)),
      normal_sign_(is_flipped ? -1 : 1) {}

Quadric::Crossing Quadric::intersect(const Vec3& origin, const Vec3& direction, Float t_max) const {
    const Vec3 start = to_local(origin);
    const Vec3 step = to_local_.lanes().vector(direction);
    const auto is_ahead = [&](Float t) { return (t > 0) & (t < t_max); };

    if (form_ == Form::disk) {
        const Float t = -start.z / step.z;
        const Vec3 local = flattened(start + step * t);
        return {is_ahead(t) & (squared_length(local) <= 1), t, local};
    }

    // Solving from the line's closest point stays accurate for a far origin (Haines et al. 2019).
    const bool is_sphere = form_ == Form::sphere;
    const Vec3 from = is_sphere ? start : flattened(start);
    const Vec3 along = is_sphere ? step : flattened(step);
    const Float inverse_speed = 1 / squared_length(along);
    const Float t_closest = -dot(from, along) * inverse_speed;
    const Float half_chord = sqrt((1 - squared_length(from + along * t_closest)) * inverse_speed);
    const Vec3 closest = start + step * t_closest;

    // The root nearer to zero comes from the product of the two, so its sign is never lost.
    const Float t_large = t_closest + sign(t_closest) * half_chord;
    const Float t_small = (squared_length(from) - 1) * inverse_speed / t_large;
    const auto crossing = [&](Float t, Float offset) -> Crossing {
        const Vec3 local = closest + step * offset;
        return {is_ahead(t) & (is_sphere | ((local.z >= 0) & (local.z <= 1))), t, local};
    };
    const Crossing entry = crossing(min(t_small, t_large), -half_chord);
    const Crossing exit = crossing(max(t_small, t_large), half_chord);
    return {entry.found | exit.found, select(entry.found, entry.distance, exit.distance),
            select(entry.found, entry.local, exit.local)};
}

Vec3 Quadric::local_normal(const Vec3& local) const {
    if (form_ == Form::disk) return {0, 0, 1};
    return normalize(form_ == Form::sphere ? local : flattened(local));
}

Surface Quadric::surface_at(const Vec3& local, bool wants_uv) const {
    // Put back on the form, to undo the error of finding it.
    const Vec3 outward = local_normal(local);
    const Vec3 exact = form_ == Form::sphere     ? outward
                       : form_ == Form::cylinder ? Vec3(outward.x, outward.y, local.z)
                                                 : local;
    const Affine<Float> to_world = to_world_.lanes();
    const Vec3 normal = normalize(to_local_.lanes().transposed(outward)) * normal_sign_;
    const Vec3 coordinates =
        abs(to_world.origin) + abs(to_world.x) + abs(to_world.y) + abs(to_world.z * exact.z);
    Surface surface{.position = to_world.point(exact),
                    .normal = normal,
                    .shading_normal = normal,
                    .error_bound = error_bound_for(normal, coordinates)};
    if (wants_uv) parameterise(surface, local);
    return surface;
}

void Quadric::parameterise(Surface& surface, const Vec3& local) const {
    const Float radius = length(flattened(local));
    const Float turns = turns_of(local.x, local.y);
    const Vec3 radial = normalize_or(flattened(local), {1, 0, 0});
    const Affine<Float> to_world = to_world_.lanes();
    const Vec3 around = to_world.vector(Vec3(-radial.y, radial.x, 0) * (2 * pi * radius));
    if (form_ == Form::sphere) {
        surface.uv = {turns, atan2(radius, local.z) * inv_pi};
        surface.dp_du = around;
        surface.dp_dv = to_world.vector(Vec3(radial.x * local.z, radial.y * local.z, -radius) * pi);
    } else if (form_ == Form::cylinder) {
        surface.uv = {turns, local.z};
        surface.dp_du = around;
        surface.dp_dv = to_world.z;
    } else {
        surface.uv = {radius, turns};
        surface.dp_du = to_world.vector(radial);
        surface.dp_dv = around;
    }
}

Vec3 Quadric::sample_local(const Vec2& u) const {
    if (form_ == Form::sphere) return square_to_sphere(u);
    if (form_ == Form::cylinder) return spherical_direction(1, u.y, u.x);
    const Vec2 point = square_to_disk(u);
    return {point.x, point.y, 0};
}

Float Quadric::area_pdf(const Vec3& local) const {
    const float unit_area = form_ == Form::sphere ? 4 * pi : form_ == Form::cylinder ? 2 * pi : pi;
    const Float stretch = length(to_local_.lanes().transposed(local_normal(local))) *
                          std::abs(to_world_.determinant());
    return 1 / (unit_area * stretch);
}

Vec3f Quadric::centre() const {
    return to_world_.point({0, 0, form_ == Form::cylinder ? 0.5F : 0});
}

Vec3f Quadric::half_extent() const {
    const auto along = [&](const Vec3f& axis) {
        const Vec3f row = to_world_.transposed(axis);
        const float round = form_ == Form::sphere ? length(row) : std::hypot(row.x, row.y);
        const float extent = round + (form_ == Form::cylinder ? 0.5F * std::abs(row.z) : 0);
        return extent + rounding_error * (extent + std::abs(dot(centre(), axis)));
    };
    return {along({1, 0, 0}), along({0, 1, 0}), along({0, 0, 1})};
}

}  // namespace scrim
