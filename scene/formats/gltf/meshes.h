#pragma once

#include "scene/formats/gltf/animations.h"
#include "scene/formats/gltf/materials.h"

namespace scrim::gltf {

/// What a node makes of its mesh.
struct Deformation {
    std::optional<Keys> weights;
    std::optional<NodeId> skeleton;
    size_t joint_count = 0;
};

/// How many morph targets its primitives have.
size_t target_count(const Json& mesh);

/// A `mesh` for each primitive, in a `merge` if there are several. Nothing if none has a triangle.
/// `line_width` is a share of a primitive's size. Throws InputError.
std::optional<NodeId> write_mesh(const Json& mesh, const Deformation& deformation, float line_width,
                                 Accessors& accessors, Materials& materials, NodeWriter& out);

}  // namespace scrim::gltf
