#include "bsdf/lobes/tilt_warp.h"

namespace scrim {
namespace {

struct WarpTurn {
    Float angle, jacobian;
};

/// A Möbius map of each band onto its counterpart, with a slope of 1 at the top. Swapping the two
/// inverts it. `in_plane` is the direction's x and z over the plane that it starts from.
WarpTurn turn_between(const auto& from, const auto& to, const Vec2& in_plane) {
    const Float angle = atan2(abs(in_plane.y), in_plane.x * sign(in_plane.y));
    const Mask is_ahead = angle < from.ahead;
    const Float band = select(is_ahead, from.ahead, from.behind);
    const Float new_band = select(is_ahead, to.ahead, to.behind);
    const Float depth = max(band - select(is_ahead, angle, pi - angle), 0);
    const Float ratio = band / (band + (band / new_band - 1) * depth);
    return {select(is_ahead, depth, -depth) * (1 - ratio), square(ratio)};
}

Vec2 turned_in_plane(const Vec3& local, const SinCos& angle) {
    return {local.x * angle.cos - local.z * angle.sin, local.x * angle.sin + local.z * angle.cos};
}

/// About the frame's y. An angle of 0 changes no bit.
Vec3 turned_in(const Frame& frame, const Vec3& direction, const Vec3& local, Float angle) {
    if (all(angle == 0)) return direction;
    const auto [x, z] = turned_in_plane(local, sin_cos(angle));
    return direction + frame.tangent * (x - local.x) + frame.normal * (z - local.z);
}

}  // namespace

struct TiltWarp::Bands {
    /// How far the moving directions reach above a plane, in radians, on the side that the normal
    /// leans to and on the other.
    struct Reach {
        Float ahead, behind;
    };

    const Horizon& horizon;
    Reach level, tilted;
    Float turned_back;  // All directions are, by this angle.
};

TiltWarp::Horizon::Horizon(const Vec3& normal, const Vec3& tilted_normal) {
    // By way of any frame, since the two normals may differ only by rounding.
    const Frame level = Frame::around(normal);
    const Vec3 leaning = level.to_local(tilted_normal) * sign(dot(normal, tilted_normal));
    const Vec3 ahead = normalize_or({leaning.x, leaning.y, 0}, {1, 0, 0});
    frame = {level.to_world(ahead), level.to_world({-ahead.y, ahead.x, 0}), normal};
    tilt = {dot(leaning, ahead), leaning.z};
    angle = max(atan2(tilt.sin, tilt.cos), 1e-7F);
}

TiltWarp::TiltWarp(const SurfacePoint& smooth, const Vec3& tilted_normal)
    : smooth_(smooth.frame.normal, tilted_normal),
      true_(smooth_),
      is_on_light_path_(smooth.shading.is_on_light_path) {
    const Vec3 &normal = smooth.frame.normal, &face = smooth.surface.normal;
    const auto is_along = [&](const Vec3& other) {
        return squared_length(cross(normal, other)) < 1e-12F;
    };
    // Within another tilt, the face is left to that one.
    const Mask has_face =
        ~is_along(face) & is_along(smooth.surface.shading_normal) &
        (dot(face, normal) * dot(face, tilted_normal) * dot(normal, tilted_normal) > 0);
    if (any(has_face)) true_ = Horizon(select(has_face, face, normal), tilted_normal);
}

/// Wider bands give a softer terminator, and narrower ones leave more directions as they are.
TiltWarp::Bands TiltWarp::bands_for(Role role) const {
    constexpr float widest_ahead = radians(50), steepest_diffuse = radians(50);
    const Horizon& horizon = role == Role::view || role == Role::sharp_light ? true_ : smooth_;
    const Float angle = horizon.angle;
    const Float lean = role == Role::diffuse_light
                           ? angle / sqrt(1 + square(angle * (1 / steepest_diffuse)))
                           : angle;
    const bool leads_to_camera =
        role != Role::diffuse_light && (role == Role::view) != is_on_light_path_;
    const Float ahead = leads_to_camera ? 0.25F * lean : min(2.5F * lean, widest_ahead);
    const Float behind = min(2 * lean, pi - widest_ahead);
    return {horizon, {ahead, behind}, {ahead + lean, behind - lean}, angle - lean};
}

TiltWarp::Warped TiltWarp::to_tilted(const Vec3& direction, Role role) const {
    const auto [horizon, level, tilted, turned_back] = bands_for(role);
    const Vec3 local = horizon.frame.to_local(direction);
    const WarpTurn turn = turn_between(level, tilted, {local.x, local.z});
    return {turned_in(horizon.frame, direction, local, turn.angle - turned_back), turn.jacobian};
}

Vec3 TiltWarp::from_tilted(const Vec3& direction, Role role) const {
    const auto [horizon, level, tilted, turned_back] = bands_for(role);
    const Vec3 local = horizon.frame.to_local(direction);
    const WarpTurn turn = turn_between(tilted, level, turned_in_plane(local, horizon.tilt));
    return turned_in(horizon.frame, direction, local, turn.angle + turned_back);
}

}  // namespace scrim
