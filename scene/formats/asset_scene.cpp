#include "scene/formats/asset_scene.h"

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "core/io/text.h"
#include "core/math/bounds.h"
#include "scene/compile/hierarchy.h"
#include "scene/formats/assets.h"
#include "scene/formats/environment.h"
#include "scene/formats/framing.h"
#include "scene/formats/usd/imported_stage.h"

namespace scrim {
namespace {

/// Nothing is in its way, and it has no cone.
float illuminance_from(const Node& light, float distance) {
    const auto strength = std::ranges::find_if(light.properties, &Property::is_rec709);
    if (strength == light.properties.end()) return 0;
    return luminance(std::bit_cast<Rgbf>(std::get<RgbColor>(strength->value))) /
           (light.type == "directional" ? 1 : square(distance));
}

/// Roughly, at the middle of the asset.
float lux_in(const Hierarchy& hierarchy, const SceneDescription& scene, const Bounds& bounds) {
    const Hierarchy::Worlds worlds = hierarchy.worlds_at(0, PreciseTransform{});
    float lux = 0;
    for (const auto& [level, id] : hierarchy.members()) {
        const float distance = length(Vec3f(worlds[level].origin) - bounds.centre());
        if (scene.node(id).kind == "emitter")
            lux += illuminance_from(scene.node(id), std::max(distance, 0.5F * bounds.radius()));
    }
    return lux;
}

std::vector<std::string> cameras_in(const Hierarchy& hierarchy, const SceneDescription& scene) {
    std::vector<std::string> names;
    for (const auto& [level, id] : hierarchy.members()) {
        const Node& node = scene.node(id);
        if (node.kind == "sensor")
            names.push_back(node.id.empty() ? scene.node(hierarchy.levels()[level].node).id
                                            : node.id);
    }
    return names;
}

/// Unless the user has given one.
void set_max_depth(SceneDescription& scene, int64_t depth) {
    for (const NodeId id : scene.nodes()) {
        const Node& node = scene.node(id);
        if (node.kind == "integrator" &&
            std::ranges::count(node.properties, "max_depth", &Property::name) == 0)
            scene.set(id, "max_depth", depth);
    }
}

}  // namespace

SceneDescription read_asset_scene(const std::string& path, const LoadOptions& options) {
    if (!std::filesystem::is_regular_file(path) || !std::ifstream(path))
        read_file(path);  // It says why.
    SceneDescription scene;
    scene.edit(SceneDescription::root).where = {path};
    Folders folders{"", folder_of(path)};
    std::ranges::copy(options.search_folders, std::back_inserter(folders));
    scene.set_search_folders(folders);
    const std::string type = asset_type_of(path);
    scene.add("integrator", type == "usd" ? "volpath" : "path");
    const NodeId asset = scene.add("shape", type, "asset");
    // Without its folder, so that a checkpoint does not depend on where the file is.
    scene.edit(asset).properties.push_back(
        {.name = "filename",
         .value = std::filesystem::path(path).filename().string(),
         .folders = {folder_of(path)}});
    scene.set(asset, "cameras", true);
    if (type == "usd")
        scene.set(asset, "up_axis", "stage");  // So that its AOVs are in its own space.
    scene.set_source({path, options, {FileStamp::of(path)}});
    return scene;
}

void complete_asset(const Context& context, SceneDescription& scene, NodeId asset,
                    const ImportedStage* stage, NodeWriter& out, Diagnostics& diagnostics) {
    const Location where = scene.node(asset).where;
    const std::string id = scene.node(asset).id;
    const auto note = [&](const std::string& text) {
        diagnostics.note(where, text, Code::assumed);
    };
    const Hierarchy hierarchy(context, scene, asset);
    const std::vector<Vec3f> outline =
        stage != nullptr ? stage->outline : outline_of(context, scene, hierarchy);
    const Matrix upright = stage != nullptr ? stage->upright() : Matrix();
    const std::vector<std::string> cameras = cameras_in(hierarchy, scene);
    if (cameras.empty())
        note(R"(it has no camera, so it gets the camera "overview", which frames it)");
    if (cameras.size() > 1)
        note("it has the cameras " + listed(cameras) +
             "; the first renders unless --camera picks one");
    const LoadOptions& options = scene.source().options;
    Diagnostics said;
    add_overview(asset, outline, upright, options.aspect, out, said);
    if (stage == nullptr || cameras.empty())
        diagnostics.append(said);  // A stage's volume may have no box.

    if (stage != nullptr && stage->max_depth && is_asset_file(scene.source().path))
        set_max_depth(scene, *stage->max_depth);

    const float lux = stage != nullptr ? 0 : lux_in(hierarchy, scene, Bounds::of(outline));
    const bool is_lit = stage != nullptr ? stage->has_light : lux != 0;
    if (!is_lit && is_asset_file(scene.source().path) && options.environment.empty()) {
        add_environment(scene, "studio", upright);
        note("it has no light, so it gets the studio lighting; --env changes that");
    }
    // Blender's lamps come in real candela, which are far beyond white.
    if (lux > 50 && lux < infinity)
        diagnostics.add({Severity::note, Code::assumed, where, id, "exposure",
                         "its lights give about " + format_number(std::round(lux)) +
                             " lux, and white is 1 nit; try --set " + id + ".exposure=-" +
                             std::to_string(std::lround(std::log2(lux / pi)))});
}

}  // namespace scrim
