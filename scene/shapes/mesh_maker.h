#pragma once

#include "scene/shapes/dicing_request.h"

namespace scrim {

/// The bsdfs `material_0`, `material_1` and so on. Read them before the shape's own.
FaceMaterials read_face_materials(Parameters& in);

/// Reads what all meshes share, and takes one from its source to the world.
class MeshMaker {
public:
    MeshMaker(Parameters& in, bool flips_v);

    const ShapeMaker& shape() const { return maker_; }
    bool is_diced() const { return bool(dicing_); }
    bool is_subdivided() const { return dicing_.is_subdivided(); }

    /// Splits its concave polygons, unless they are to be subdivided. A warning names `source`.
    void triangulate(Mesh& mesh, std::string_view source) const;

    /// With its normals, and in the world unless it is to be diced.
    Mesh placed(Mesh mesh) const;

    ShapeGeometry geometry_of(Mesh mesh) const;

    /// `make_mesh` gives what `placed` has seen. An edit that leaves the geometry as it was does
    /// not call it again.
    ObjectPtr make(const std::function<Mesh()>& make_mesh, const FaceMaterials& materials) const;

private:
    using Parts = std::map<int, ShapeGeometryPtr>;
    Parts split(const Mesh& mesh) const;
    void warn_of_unused(const FaceMaterials& materials, const std::vector<int>& numbers) const;

    Parameters& in_;
    ShapeMaker maker_;
    bool flips_v_, is_faceted_;
    std::optional<float> crease_;
    bool has_smooth_tangents_;
    DicingRequest dicing_;
};

}  // namespace scrim
