#pragma once

#include "core/geometry/mesh.h"
#include "core/geometry/quadric.h"
#include "scene/geometry/hit.h"

namespace scrim {

/// Every shape in flat arrays, so that the lanes of a batch can be on different shapes.
struct Geometry {
    /// A run of shapes that are traced together. The first run stands in the world as it is.
    struct Group {
        int first_shape = 0;
        int shape_count = 0;
    };

    struct ShapeSize {
        int vertices = 0, faces = 0;
    };

    std::vector<Vertex> vertices;
    std::vector<Face> faces;
    std::vector<Quadric> quadrics;
    std::vector<Group> groups;

    // By shape.
    std::vector<int32_t> first_vertex, first_face, has_uvs;
    std::vector<int32_t> quadric_index;  // -1 for a mesh.
    std::vector<ShapeSize> sizes;

    // By instance.
    std::vector<Transform> instance_to_world, instance_to_local;
    std::vector<int32_t> instance_group;

    /// Shapes join the group that was started last.
    void start_group();
    void add(const Mesh& mesh);
    void add(const Quadric& quadric);
    void add_instance(int group, const Transform& to_world);

    /// Every lane must hold a hit.
    Surface surface_at(const Hit& hit) const;

private:
    void add_shape(ShapeSize size, bool is_mapped, int quadric);
    Surface surface_in_group(const Hit& hit) const;
    Surface placed(const Surface& surface, Int instance) const;
};

}  // namespace scrim
