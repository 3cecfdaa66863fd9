#pragma once

#include "bsdf/textures/input.h"
#include "core/geometry/triangle.h"

namespace scrim {

/// How far the points of a surface move, in the object's units. Its textures see the surface as it
/// was before.
struct Displacement {
    std::optional<ColorInput> height, vector;
    float scale = 1, midlevel = 0;
    bool is_in_tangent_space = true;
    Transform to_world;

    explicit operator bool() const { return height || vector; }
    bool varies() const { return (height && height->texture()) || (vector && vector->texture()); }
    bool operator==(const Displacement& other) const;
};

/// Moves the vertices of a mesh in object space, and adds the primvars that `DisplacedTriangle`
/// reads. Those that were one point have then to be welded again.
void displace(const Displacement& displacement, Mesh& mesh);

/// Where a vertex's normal pointed before `displace`.
Vec3f rest_normal_of(const Mesh& mesh, int vertex);

void remove_rest_primvars(Mesh& mesh);

/// One triangle of a displaced mesh in each lane, as it was before.
class DisplacedTriangle {
public:
    DisplacedTriangle(const Displacement& displacement, const Mesh& mesh, const Primvars& primvars,
                      Int face);

    /// A step in tangent space, and one in object space.
    struct Offset {
        Vec3 local, direct;
        Vec3 tangent;
        Float handedness;

        Vec3 under(const Vec3& normal) const;
    };

    /// `footprint` is in the object's units.
    Offset offset_at(const Vec2& weights, Float footprint) const;

    /// The normal of the surface that the textures give, where the view can show more of that than
    /// the triangle has. It, `smooth` and `footprint` are in the world.
    Vec3 bumped_normal(const Vec3& smooth, const Affine<Float>& to_object, const Vec2& weights,
                       Float footprint) const;

    /// Of the longest edge.
    Float size() const;
    const Triangle& rest() const { return rest_; }

private:
    const Displacement& displacement_;
    const Mesh& mesh_;
    const Primvars& primvars_;
    Int face_;
    Triangle rest_, in_world_;
};

}  // namespace scrim
