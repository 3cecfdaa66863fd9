#include "apps/lookdev/asset_stage.h"

#include "core/plugin/values.h"
#include "scene/compile/hierarchy.h"
#include "scene/description/assignment.h"
#include "scene/formats/assets.h"
#include "scene/formats/framing.h"
#include "scene/formats/usd/imported_stage.h"

namespace scrim {
namespace {

/// With all that it holds. It loses its id, which may be one of the asset's.
NodeId copy_node(const SceneDescription& from, NodeId id, SceneDescription& to) {
    Node node = from.node(id);
    node.id.clear();
    for (Property& property : node.properties) {
        if (const std::optional<NodeId> held = from.target_of(property.value))
            property.value = copy_node(from, *held, to);
    }
    return to.insert(std::move(node));
}

std::vector<Vec3f> outline_of_all(const std::set<std::string>& paths,
                                  const std::vector<std::string>& assignments) {
    std::vector<Vec3f> points;
    for (const std::string& path : paths)
        std::ranges::copy(outline_of_asset(path, assignments), std::back_inserter(points));
    return points;
}

constexpr double stage_fov = 23;

}  // namespace

SceneDescription describe_asset(const MaterialName& name) {
    SceneDescription scene;
    scene.edit(SceneDescription::root).where = {name.path};
    const NodeId asset = scene.add("shape", asset_type_of(name.path), "asset");
    scene.set(asset, "filename", name.path);
    scene.set(asset, "variant", name.inside);
    scene.set(asset, "lights", false);
    import_assets(scene, std::nullopt);
    return scene;
}

std::vector<Vec3f> outline_of_asset(const std::string& path,
                                    const std::vector<std::string>& assignments) {
    SceneDescription scene = describe_asset(MaterialName(path));
    std::vector<std::string> own = assignments;  // Others may be for another variant's materials.
    std::erase_if(own, [](const std::string& text) { return !text.starts_with("asset."); });
    apply_assignments(scene, own);
    const ImportedAsset& asset = scene.source().assets.front();
    if (Diagnostics(asset.diagnostics).has_errors()) throw InputError(asset.diagnostics);
    if (asset.stage) return asset.stage->outline;
    const Context context({.color_config = ""});
    return outline_of(context, scene, Hierarchy(context, scene, scene.at("asset")));
}

AssetStage::AssetStage(const std::set<std::string>& paths,
                       const std::vector<std::string>& assignments, float aspect)
    : AssetStage(outline_of_all(paths, assignments), *paths.begin(), aspect) {}

AssetStage::AssetStage(const std::vector<Vec3f>& outline, const std::string& file, float aspect)
    : footing_(outline, file) {
    std::vector<Vec3f> swept;
    for (int turn = 0; turn < 360; turn += 15) {
        const Transform turned = rotation({0, 1, 0}, turn).as<float>();
        for (const Vec3f& point : outline)
            swept.push_back(turned.point((point - footing_.foot) * footing_.scale));
    }
    view_ = framing_of(swept, {0, 0.4, 1}, stage_fov, aspect);
}

SceneDescription AssetStage::staged(SceneDescription asset, const SceneDescription& rig,
                                    double turn) const {
    asset.set(
        asset.at("asset"), "to_world",
        Matrix::rotate({0, 1, 0}, turn) * Matrix::translate(std::bit_cast<Vector>(-footing_.foot)));
    const float size = 1 / footing_.scale;
    const NodeId stage = asset.add("shape", "group");
    asset.set(stage, "to_world", Matrix::scale({size, size, size}));
    for (const Property& link : rig.node(SceneDescription::root).properties) {
        const auto* id = std::get_if<NodeId>(&link.value);
        if (id == nullptr || rig.node(*id).kind == "bsdf") continue;
        const std::string& kind = rig.node(*id).kind;
        const NodeId copy = copy_node(rig, *id, asset);
        asset.set(kind == "shape" || kind == "sensor" ? stage : SceneDescription::root, "", copy);
        if (kind != "sensor") continue;
        asset.set(copy, "to_world", view_);
        asset.set(copy, "fov", stage_fov);
        asset.set(copy, "near_clip", 0.0);
        asset.set(copy, "far_clip", 1e4 * size);
    }
    return asset;
}

}  // namespace scrim
