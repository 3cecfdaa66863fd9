#pragma once

#include "core/geometry/surface.h"
#include "core/math/transform.h"

namespace scrim {

/// A shape that is traced exactly, as a transformed unit form: the sphere of radius 1, the disk of
/// radius 1 at z = 0, or the open cylinder of radius 1 from z = 0 to 1.
class Quadric {
public:
    enum class Form { sphere, disk, cylinder };

    struct Crossing {
        Mask found;
        Float distance;
        Vec3 local;  // The point on the unit form.
    };

    /// `to_world` must be invertible.
    Quadric(Form form, const Transform& to_world, bool is_flipped);

    /// The first crossing within `t_max`, in multiples of `direction`, which may have any length.
    Crossing intersect(const Vec3& origin, const Vec3& direction, Float t_max) const;

    /// Without `wants_uv`, its uv and tangents mean nothing.
    Surface surface_at(const Vec3& local, bool wants_uv = true) const;

    /// A point spread evenly over the unit form.
    Vec3 sample_local(const Vec2& u) const;

    /// The density of such points per unit of world area.
    Float area_pdf(const Vec3& local) const;

    Form form() const { return form_; }
    const Transform& to_world() const { return to_world_; }
    Vec3 to_local(const Vec3& position) const {
        return to_local_.lanes().vector(position - to_world_.origin);
    }

    /// The corners of a box around the shape.
    Vec3f lower_bound() const { return centre() - half_extent(); }
    Vec3f upper_bound() const { return centre() + half_extent(); }

private:
    void parameterise(Surface& surface, const Vec3& local) const;
    Vec3 local_normal(const Vec3& local) const;
    Vec3f centre() const;
    Vec3f half_extent() const;

    Form form_;
    Transform to_world_, to_local_;
    float normal_sign_;
};

}  // namespace scrim
