#pragma once

#include <memory>

#include "core/geometry/curves.h"
#include "core/geometry/mesh.h"
#include "core/geometry/quadric.h"
#include "core/geometry/triangle.h"
#include "scene/geometry/hit.h"
#include "scene/geometry/instance_list.h"

namespace scrim {

/// Tables of all shapes, so that the lanes of a batch can be on different ones. Meshes are shared
/// with the shapes that made them.
struct Geometry {
    /// A run of shapes that are traced together. The first run stands in the world as it is.
    struct Group {
        int first_shape = 0;
        int shape_count = 0;
    };

    template <class T>
    struct ShapeEntry {
        T has_uvs;
        T quadric;  // -1 for any other form.
    };

    /// Lanes on other forms go through the triangle code too, and harmlessly read one face.
    struct MeshArrays {
        const Vertex* vertices;  // Of its first motion step, if it deforms.
        const Face* faces;
    };

    struct ShapeSize {
        int vertices = 0, faces = 0;
        int motion_steps = 1;
    };

    size_t triangle_count = 0;
    std::vector<Quadric> quadrics;
    std::vector<Curves> curves;
    bool has_motion_steps = false;
    std::vector<Group> groups;

    // By shape.
    std::vector<ShapeEntry<int32_t>> shapes;
    std::vector<ShapeSize> sizes;
    std::vector<MeshArrays> arrays;
    std::vector<std::shared_ptr<const Mesh>> meshes;  // Null for any other form.
    std::vector<int32_t> ray_mask;                    // A ray meets it if they share a bit.
    std::vector<int32_t> curves_of_shape;             // -1 for any other form.
    std::vector<float> v_direction;                   // -1 if v runs down where it is not mirrored.
    std::vector<Transform> to_object;

    InstanceList instances;
    std::vector<Transform> instance_to_local;

    /// Shapes join the group that was started last.
    void start_group();
    void add(std::shared_ptr<const Mesh> mesh);
    void add(const Quadric& quadric);
    void add(const Curves& added);
    void set_instances(InstanceList list);

    std::array<Vec3f, 3> corners_of(int shape, int primitive) const {
        const auto [vertices, faces] = arrays[shape];
        const auto [a, b, c] = faces[primitive];
        return {vertices[a].position, vertices[b].position, vertices[c].position};
    }

    /// Every lane must hold a hit.
    Surface surface_at(const Hit& hit) const;

    /// Within its group, for lanes that are on meshes.
    Triangle triangle_at(const Hit& hit) const;

    /// From a hit on a face to the round surface that its normals suggest (Hanika 2021). It never
    /// points inwards.
    Vec3 bulge_at(const Hit& hit) const;

    struct Placement {
        Affine<Float> to_world, to_local;
    };

    /// Of the hit's instance; the identity outside instances.
    Placement placement_of(const Hit& hit) const;

private:
    void add_shape(const ShapeEntry<int32_t>& entry, ShapeSize size, float v_sign);
    Triangle triangle_at(Int shape, Int primitive, Float time) const;
};

}  // namespace scrim
