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

    /// Where a shape's data are. A quadric's lanes go through the triangle code too, and harmlessly
    /// read the first face.
    template <class T>
    struct ShapeEntry {
        T first_vertex, first_face, has_uvs;
        T quadric;  // -1 for a mesh.
    };

    struct ShapeSize {
        int vertices = 0, faces = 0;
    };

    std::vector<Vertex> vertices;
    std::vector<Face> faces;
    std::vector<Quadric> quadrics;
    std::vector<Group> groups;

    // By shape.
    std::vector<ShapeEntry<int32_t>> shapes;
    std::vector<ShapeSize> sizes;
    std::vector<int32_t> worlds;  // A ray meets it if they share a bit.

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
    void add_shape(const ShapeEntry<int32_t>& entry, ShapeSize size);
    Surface placed(const Surface& surface, Int instance) const;
};

}  // namespace scrim
