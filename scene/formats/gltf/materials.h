#pragma once

#include "scene/formats/gltf/textures.h"

namespace scrim::gltf {

/// An `openpbr`, and what it asks of a mesh.
struct MaterialUse {
    NodeId node;
    bool is_double_sided = false;
    bool needs_tangents = false;
    bool has_alpha = false;
    size_t own_uvs = 0;  // The set that its tangents follow.
    std::set<size_t> uv_sets;
};

/// Makes each material when it is first used. Members throw InputError.
class Materials {
public:
    /// `variant` is a name of KHR_materials_variants, or empty.
    Materials(Document& document, NodeWriter& out, const std::string& variant);

    const MaterialUse& of(const Json& primitive);

    /// Gives ids to those that have none yet. Nodes go first, so that they keep their names.
    void name_all();

private:
    static constexpr size_t default_material = ~size_t{0};

    size_t index_for(const Json& primitive) const;

    Document& document_;
    NodeWriter& out_;
    Textures textures_;
    std::optional<size_t> variant_;
    std::set<size_t> with_vertex_colors_;
    std::map<size_t, MaterialUse> made_;
};

inline Json variants_of(const Document& document) {
    return document.root().extension("KHR_materials_variants")["variants"];
}

}  // namespace scrim::gltf
