#include "apps/lookdev/asset_stage.h"

#include "core/plugin/values.h"
#include "scene/formats/assets.h"
#include "scene/formats/framing.h"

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

}  // namespace

SceneDescription describe_asset(const MaterialName& name) {
    SceneDescription scene;
    scene.edit(SceneDescription::root).where = {name.path};
    const NodeId asset = scene.add("shape", "gltf", "asset");
    scene.set(asset, "filename", name.path);
    scene.set(asset, "variant", name.inside);
    scene.set(asset, "lights", false);
    import_assets(scene, std::nullopt);
    return scene;
}

std::vector<Vec3f> outline_of_asset(const std::string& path) {
    const SceneDescription scene = describe_asset(MaterialName(path));
    const std::vector<Diagnostic>& found = scene.source().assets.front().diagnostics;
    if (Diagnostics(found).has_errors()) throw InputError(found);
    return outline_of(Context({.color_config = ""}), scene, scene.at("asset"));
}

SceneDescription staged(SceneDescription asset, const SceneDescription& rig, const Footing& footing,
                        double turn) {
    asset.set(
        asset.at("asset"), "to_world",
        Matrix::rotate({0, 1, 0}, turn) * Matrix::translate(std::bit_cast<Vector>(-footing.foot)));
    const float size = 1 / footing.scale;
    const NodeId stage = asset.add("shape", "group");
    asset.set(stage, "to_world", Matrix::scale({size, size, size}));
    asset.set(stage, "near_clip", 0.01 * size);
    asset.set(stage, "far_clip", 1e4 * size);
    for (const Property& link : rig.node(SceneDescription::root).properties) {
        const auto* id = std::get_if<NodeId>(&link.value);
        if (id == nullptr || rig.node(*id).kind == "bsdf") continue;
        const bool has_size = rig.node(*id).kind == "shape" || rig.node(*id).kind == "sensor";
        asset.set(has_size ? stage : SceneDescription::root, "", copy_node(rig, *id, asset));
    }
    return asset;
}

}  // namespace scrim
