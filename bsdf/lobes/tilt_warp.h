#pragma once

#include "bsdf/surface_point.h"

namespace scrim {

/// Maps the directions on each side of a tilted plane, one to one, onto those on the same side of
/// the surface. So a tilted lobe sends no light through the surface, and no view is behind it.
/// Directions near the horizon move, by turning about the line where the two planes meet.
class TiltWarp {
public:
    /// What a direction is for. Each kind has its own map.
    enum class Role {
        /// A view that the normal leans towards moves only if it grazes. Were it moved as light is,
        /// nothing would steer a ray away from the horizon, and glass would trap it.
        view,

        /// For mirrors and glass, whose rays may graze again and again. These and the view keep to
        /// their side of a mesh's true face.
        sharp_light,

        /// The lobe's own horizon comes to lie on the smooth one, so the terminator is soft.
        glossy_light,

        /// A diffuse lobe that leans far would crowd its light towards the horizon, and glow there.
        /// So all its directions are turned back a little too, as a bent normal would turn them.
        diffuse_light,
    };

    /// On a light path the view and the light change places, so that it retraces a camera's path.
    TiltWarp(const SurfacePoint& smooth, const Vec3& tilted_normal);

    struct Warped {
        Vec3 direction;
        Float jacobian;  // The solid angle around it, per that around the given direction.
    };

    // In world space.
    Warped to_tilted(const Vec3& direction, Role role) const;
    Vec3 from_tilted(const Vec3& direction, Role role) const;

private:
    /// A plane, in a frame in which the tilted normal leans towards +x.
    struct Horizon {
        Horizon(const Vec3& normal, const Vec3& tilted_normal);

        Frame frame;
        SinCos tilt;
        Float angle;
    };

    struct Bands;
    Bands bands_for(Role role) const;

    Horizon smooth_, true_;
    bool is_on_light_path_;
};

}  // namespace scrim
