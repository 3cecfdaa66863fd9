#include "scene/shapes/mesh_maker.h"

#include "core/geometry/polygons.h"
#include "core/geometry/tangents.h"
#include "core/io/text.h"

namespace scrim {

FaceMaterials read_face_materials(Parameters& in) {
    constexpr std::string_view prefix = "material_";
    FaceMaterials materials;
    for (const std::string& name :
         in.names_from(prefix, "bsdf",
                       "With a number for NAME: for the faces that have that `material_index`.")) {
        const std::optional<int64_t> number = parse_integer(name.substr(prefix.size()));
        if (number && *number >= 0 && *number < 1'000'000 && in.holds_object(name))
            materials.by_number[int(*number)] = in.object<Material>(name, "bsdf", "");
    }
    return materials;
}

MeshMaker::MeshMaker(Parameters& in, bool flips_v)
    : in_(in),
      maker_(in),
      flips_v_(flips_v),
      is_faceted_(in.flag("face_normals", false,
                          "Shade each face flat. Otherwise a mesh without normals is smoothed.")),
      crease_(in.optional_number(
          "max_smooth_angle", {0, 180},
          "New normals, with a crease where faces meet at more degrees than this.")),
      has_smooth_tangents_(in.flag("smooth_tangents", false,
                                   "Shade with [its own tangents](geometry.md#tangents), or "
                                   "MikkTSpace's. Otherwise each face has one, as in Mitsuba.")),
      dicing_(in) {
    if (is_faceted_ && crease_) in.fail(R"(takes "face_normals" or "max_smooth_angle", not both)");
    if (is_subdivided())
        in.note_idle({"max_smooth_angle"}, "a subdivision surface has its own normals");
}

void MeshMaker::triangulate(Mesh& mesh, std::string_view source) const {
    if (!dicing_.needs_fans() && !split_concave_polygons(mesh))
        in_.warn(source, "has a concave face with so many corners that its notches are filled");
}

Mesh MeshMaker::placed(Mesh mesh) const {
    if (flips_v_)
        mesh.for_each_pose([](std::vector<Vertex>& pose) {
            for (Vertex& vertex : pose) vertex.uv.y = 1 - vertex.uv.y;
        });
    mesh.has_flipped_v = flips_v_;
    if (has_smooth_tangents_) adopt_tangents(mesh);
    if (is_subdivided()) return mesh;
    if (is_faceted_) mesh.discard_normals();
    if (!is_diced()) mesh.transform(maker_.to_world());
    if (crease_) mesh.crease(*crease_);
    if (!is_faceted_) mesh.smooth_normals();
    return mesh;
}

ShapeGeometry MeshMaker::geometry_of(Mesh mesh) const {
    if (has_smooth_tangents_ && !mesh.primvars.contains(tangent_primvar)) {
        if (mesh.has_uvs)
            add_tangents(mesh);
        else
            in_.warn("smooth_tangents",
                     "does nothing, since the mesh has neither tangents nor uvs");
    }
    if (!mesh.tags.empty())
        in_.report(Diagnostics({{Severity::note, Code::no_effect, in_.where(), "", "",
                                 R"(the mesh's creases, corners and holes need "subdivision")"}}));
    return maker_.geometry_of(std::move(mesh));
}

MeshMaker::Parts MeshMaker::split(const Mesh& mesh) const {
    const auto numbers = mesh.primvars.find(material_primvar);
    std::map<int, std::vector<int32_t>> faces;
    for (int32_t face = 0; size_t(face) < mesh.faces.size(); ++face)
        faces[numbers != mesh.primvars.end() ? as_index(numbers->second.values[face]) : 0]
            .push_back(face);
    Parts parts;
    for (const auto& [number, own] : faces)
        parts[number] = std::make_shared<ShapeGeometry>(geometry_of(mesh.part(own)));
    return parts;
}

void MeshMaker::warn_of_unused(const FaceMaterials& materials,
                               const std::vector<int>& numbers) const {
    for (const auto& [number, material] : materials.by_number) {
        const std::string name = "material_" + std::to_string(number);
        if (in_.has(name) && !std::ranges::binary_search(numbers, number))
            in_.warn(name, "is on no face");
    }
}

ObjectPtr MeshMaker::make(const std::function<Mesh()>& make_mesh,
                          const FaceMaterials& materials) const {
    if (is_diced()) {
        const auto make_cage = [&] {
            Mesh mesh = make_mesh();
            warn_of_unused(materials, FaceMaterials::numbers_in(mesh.primvars));
            return mesh;
        };
        return dicing_.make(maker_, make_cage, materials, {is_faceted_, has_smooth_tangents_});
    }
    if (!materials.splits())
        return ShapeMaker::one_or_list(
            maker_.bind(maker_.retained<ShapeGeometry>([&] { return geometry_of(make_mesh()); })));

    std::vector<int> numbers;
    std::vector<ShapeGeometryPtr> pieces;
    const auto parts = maker_.retained<Parts>([&] { return split(make_mesh()); });
    for (const auto& [number, piece] : *parts) {
        numbers.push_back(number);
        pieces.push_back(piece);
    }
    warn_of_unused(materials, numbers);
    std::vector<ShapePtr> shapes;
    for (const auto& [number, piece] : *parts)
        std::ranges::copy(maker_.with_material(materials.of(number)).bind(piece, nullptr, pieces),
                          std::back_inserter(shapes));
    return ShapeMaker::one_or_list(std::move(shapes));
}

}  // namespace scrim
