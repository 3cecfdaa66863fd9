#pragma once

#include "core/geometry/curves.h"
#include "core/geometry/mesh.h"
#include "core/geometry/quadric.h"
#include "core/geometry/triangle.h"
#include "core/math/motion.h"
#include "scene/geometry/hit.h"

namespace scrim {

/// Every shape in flat arrays, so that the lanes of a batch can be on different shapes.
struct Geometry {
    /// A run of shapes that are traced together. The first run stands in the world as it is.
    struct Group {
        int first_shape = 0;
        int shape_count = 0;
    };

    /// Where a shape's data are. Lanes on other forms go through the triangle code too, and
    /// harmlessly read the first face.
    template <class T>
    struct ShapeEntry {
        T first_vertex, first_face, has_uvs;
        T quadric;  // -1 for any other form.
    };

    struct ShapeSize {
        int vertices = 0, faces = 0;
        int motion_steps = 1;  // Their vertices follow one another.
    };

    std::vector<Vertex> vertices;
    std::vector<Face> faces;
    std::vector<Quadric> quadrics;
    std::vector<Curves> curves;
    std::vector<Motion> motions;
    bool has_motion_steps = false;
    std::vector<Group> groups;

    // By shape.
    std::vector<ShapeEntry<int32_t>> shapes;
    std::vector<ShapeSize> sizes;
    std::vector<int32_t> ray_mask;         // A ray meets it if they share a bit.
    std::vector<int32_t> curves_of_shape;  // -1 for any other form.
    std::vector<float> v_direction;        // -1 if v runs down where it is not mirrored.
    std::vector<Transform> to_object;

    // By instance.
    std::vector<Transform> instance_to_world, instance_to_local;
    std::vector<int32_t> instance_group;
    std::vector<int32_t> instance_motion;  // -1 for one that stands still.

    /// Shapes join the group that was started last.
    void start_group();
    void add(const Mesh& mesh);
    void add(const Quadric& quadric);
    void add(const Curves& added);
    void add_instance(int group, const Motion& motion);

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
    Triangle triangle_at(const ShapeEntry<Int>& shape, Int primitive, const Hit& hit) const;
};

}  // namespace scrim
