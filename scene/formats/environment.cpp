#include "scene/formats/environment.h"

#include <algorithm>
#include <filesystem>

#include "core/image/formats.h"
#include "core/io/installed.h"
#include "core/io/text.h"
#include "scene/formats/assets.h"
#include "scene/formats/usd/imported_stage.h"

namespace scrim {
namespace {

bool is_environment(const Node& node) {
    constexpr std::array types{"envmap", "constant", "sky", "sun", "sunsky"};
    return node.kind == "emitter" &&
           std::ranges::any_of(types, [&](const char* type) { return same_name(type, node.type); });
}

/// As pixels and not as a file, so that a checkpoint does not depend on where Scrim is installed.
Array installed_panorama(const std::string& name) {
    StoredImage image = read_stored_image(installed_file("share/scrim/" + name));
    return Array(std::move(image.floats),
                 {size_t(image.height), size_t(image.width), size_t(image.channels)});
}

}  // namespace

bool names_image(const std::string& lighting) {
    if (lighting.empty() || lighting == "none" ||
        std::ranges::count(built_in_lightings, lighting) > 0)
        return false;
    if (std::filesystem::exists(lighting)) return true;
    throw InputError({"--env"}, "there is no file " + in_quotes(lighting) +
                                    "; the built-in lightings are " +
                                    join({built_in_lightings.begin(), built_in_lightings.end()}));
}

void set_environment(SceneDescription& scene, const std::string& lighting) {
    for (const NodeId node : scene.nodes()) {
        if (scene.target_of(node) && is_environment(scene.node(node))) scene.remove(node);
    }
    const SceneSource& source = scene.source();
    const bool is_stage = is_asset_file(source.path) && source.assets.at(0).stage;
    add_environment(scene, lighting, is_stage ? source.assets[0].stage->upright() : Matrix());
}

void add_environment(SceneDescription& scene, const std::string& lighting, const Matrix& upright) {
    if (lighting == "none") return;
    const auto add = [&](const std::string& type, const std::string& id) {
        const NodeId light = scene.add("emitter", type, scene.find(id) ? "" : id);
        scene.edit(light).where = {"--env"};
        if (upright != Matrix() && type != "constant") scene.set(light, "to_world", upright);
        return light;
    };
    if (names_image(lighting))
        return scene.set(add("envmap", "environment"), "filename",
                         std::filesystem::absolute(lighting).string());
    if (lighting == "furnace" || lighting == "backlit") {
        scene.set(add("constant", "environment"), "radiance", lighting == "furnace" ? 1 : 0.08);
        if (lighting == "furnace") return;
        const NodeId sun = add("directional", "back_light");
        scene.set(sun, "direction", Vector{-0.8F, -2.3F, 4.5F});
        scene.set(sun, "irradiance", 4.6);
        return scene.set(sun, "angle", 25.0);
    }
    const char* image = lighting == "studio"     ? "ball/studio.exr"
                        : lighting == "daylight" ? "scenes/outdoors/sky.exr"
                                                 : "lookdev/overcast.exr";
    scene.set(add("envmap", "environment"), "data", installed_panorama(image));
}

}  // namespace scrim
