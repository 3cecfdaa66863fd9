#pragma once

#include "core/geometry/mesh.h"
#include "core/plugin/parameters.h"

namespace scrim {

/// What is done to a mesh between its source and the world.
class MeshFinish {
public:
    MeshFinish(Parameters& in, const Transform& to_world, bool flips_v)
        : to_world_(to_world),
          flips_v_(flips_v),
          is_faceted_(
              in.flag("face_normals", false,
                      "Shade each face flat. Otherwise a mesh without normals is smoothed.")),
          crease_(in.optional_number(
              "max_smooth_angle", {0, 180},
              "New normals, with a crease where faces meet at more degrees than this.")) {
        if (is_faceted_ && crease_)
            in.fail(R"(takes "face_normals" or "max_smooth_angle", not both)");
    }

    Mesh operator()(Mesh mesh) const {
        for (Vertex& vertex : mesh.vertices) {
            if (flips_v_) vertex.uv.y = 1 - vertex.uv.y;
        }
        mesh.has_flipped_v = flips_v_;
        if (is_faceted_) mesh.discard_normals();
        mesh.transform(to_world_);
        if (crease_) mesh.crease(*crease_);
        if (!is_faceted_) mesh.smooth_normals();
        return mesh;
    }

private:
    Transform to_world_;
    bool flips_v_, is_faceted_;
    std::optional<float> crease_;
};

}  // namespace scrim
