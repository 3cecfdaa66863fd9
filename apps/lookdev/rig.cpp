#include "apps/lookdev/rig.h"

#include <filesystem>

#include "apps/lookdev/asset_stage.h"
#include "core/io/file.h"
#include "core/io/text.h"
#include "core/math/bounds.h"
#include "scene/formats/assets.h"
#include "scene/formats/environment.h"
#include "scene/formats/meshes/readers.h"

namespace scrim {
namespace {

Mesh read_any_mesh(const std::string& path) {
    const std::string extension = extension_of(path);
    if (extension == ".obj") return read_obj(path);
    if (extension == ".ply") return read_ply(path);
    if (extension == ".serialized") return read_serialized(path, 0);
    throw InputError({path}, "--mesh takes an .obj, .ply, .serialized, glTF or USD file");
}

std::vector<Vec3f> points_in(const std::string& path) {
    if (is_asset_file(path)) return outline_of_asset(path);
    std::vector<Vec3f> points;
    for (const Vertex& vertex : read_any_mesh(path).vertices) points.push_back(vertex.position);
    return points;
}

}  // namespace

Lighting lighting_named(const std::string& name) {
    if (name.empty() || name == "none") throw InputError({"--env"}, "the rig needs a light");
    if (!names_image(name)) return {name, {{"lighting", name}}};
    return {std::filesystem::path(name).stem(),
            {{"lighting", "hdri"}, {"hdri", std::filesystem::absolute(name)}}};
}

Footing::Footing(std::span<const Vec3f> points, const std::string& file) {
    const auto [low, high] = Bounds::of(points);
    foot = {(low.x + high.x) / 2, low.y, (low.z + high.z) / 2};
    float reach = 0;
    for (const Vec3f& point : points)
        reach = std::max(reach, std::hypot(point.x - foot.x, point.z - foot.z));

    // However it turns, it stays in the picture and clear of the props.
    constexpr float tallest = 2.4F, farthest = 1.2F;
    scale = std::min(tallest / (high.y - low.y), farthest / reach);
    if (!(scale > 0 && scale < infinity)) throw InputError({file}, "the mesh has no extent");
}

Definitions subject_definitions(const std::string& mesh) {
    if (mesh.empty()) return {{"subject", "ball"}};
    const auto [foot, scale] = Footing(points_in(mesh), mesh);
    return {{"subject", is_asset_file(mesh) ? "asset" : "mesh"},
            {"mesh_file", std::filesystem::absolute(mesh)},
            {"mesh_type", is_asset_file(mesh) ? asset_type_of(mesh) : extension_of(mesh).substr(1)},
            {"mesh_shift",
             join({format_number(-foot.x), format_number(-foot.y), format_number(-foot.z)})},
            {"mesh_scale", format_number(scale)}};
}

Definitions rig_definitions(Definitions subject, const Lighting& lighting, double turn) {
    subject.insert(lighting.definitions.begin(), lighting.definitions.end());
    subject["turn"] = format_number(float(turn));
    if (!lighting.is_furnace()) return subject;
    // The ball's grey core and stand would absorb, and so would a limit on depth.
    if (subject["subject"] == "ball") subject["subject"] = "sphere";
    subject["max_depth"] = "-1";
    return subject;
}

}  // namespace scrim
