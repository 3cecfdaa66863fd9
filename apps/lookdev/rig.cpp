#include "apps/lookdev/rig.h"

#include <filesystem>

#include "core/io/file.h"
#include "core/io/text.h"
#include "core/math/bounds.h"
#include "scene/formats/meshes/readers.h"

namespace scrim {
namespace {

Mesh read_any_mesh(const std::string& path) {
    const std::string extension = extension_of(path);
    if (extension == ".obj") return read_obj(path);
    if (extension == ".ply") return read_ply(path);
    if (extension == ".serialized") return read_serialized(path, 0);
    throw InputError({path}, "--mesh takes an .obj, .ply or .serialized file");
}

}  // namespace

Lighting lighting_named(const std::string& name) {
    const std::vector<std::string> built_in{"studio", "daylight", "overcast", "backlit", "furnace"};
    if (std::ranges::count(built_in, name) > 0) return {name, {{"lighting", name}}};
    if (!std::filesystem::exists(name))
        throw InputError({"--env"}, "there is no file " + in_quotes(name) +
                                        "; the built-in lightings are " + join(built_in));
    return {std::filesystem::path(name).stem(),
            {{"lighting", "hdri"}, {"hdri", std::filesystem::absolute(name)}}};
}

Definitions subject_definitions(const std::string& mesh) {
    if (mesh.empty()) return {{"subject", "ball"}};
    const std::vector<Vertex> vertices = read_any_mesh(mesh).vertices;
    Bounds bounds;
    for (const Vertex& vertex : vertices) bounds.add(vertex.position);
    const auto [low, high] = bounds;
    const Vec3f foot{(low.x + high.x) / 2, low.y, (low.z + high.z) / 2};
    float reach = 0;
    for (const Vertex& vertex : vertices)
        reach = std::max(reach, std::hypot(vertex.position.x - foot.x, vertex.position.z - foot.z));

    // However it turns, it stays in the picture and clear of the props.
    constexpr float tallest = 2.4F, farthest = 1.2F;
    const float scale = std::min(tallest / (high.y - low.y), farthest / reach);
    if (!(scale > 0 && scale < infinity)) throw InputError({mesh}, "the mesh has no extent");
    return {{"subject", "mesh"},
            {"mesh_file", std::filesystem::absolute(mesh)},
            {"mesh_type", extension_of(mesh).substr(1)},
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
