#pragma once

#include "scene/formats/gltf/accessors.h"

namespace draco {
class Mesh;
}

namespace scrim::gltf {

/// What a primitive's KHR_draco_mesh_compression holds. Members throw InputError.
class DracoMesh {
public:
    DracoMesh(Document& document, const Json& extension);

    std::vector<int32_t> corners() const;

    /// The attribute of this id, as its accessor describes it.
    std::vector<float> attribute(const Json& id, const Layout& layout) const;

private:
    std::shared_ptr<const draco::Mesh> mesh_;
};

}  // namespace scrim::gltf
