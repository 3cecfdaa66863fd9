#include "scene/formats/asset_scene.h"

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "core/io/file_finder.h"
#include "scene/formats/assets.h"
#include "scene/formats/environment.h"

namespace scrim {
namespace {

bool has_light(const SceneDescription& scene) {
    return std::ranges::any_of(scene.nodes(),
                               [&](NodeId id) { return scene.node(id).kind == "emitter"; });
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
    scene.add("integrator", "path");
    const NodeId asset = scene.add("shape", "gltf", "asset");
    scene.set(asset, "filename", path);
    scene.set(asset, "cameras", true);
    scene.set_source({path, options, {FileStamp::of(path)}});
    import_assets(scene, options.frame);

    SceneSource source = scene.source();
    if (Diagnostics(source.assets.front().diagnostics).has_errors()) return scene;
    if (options.environment.empty() && !has_light(scene)) {
        set_environment(scene, "studio");
        source.diagnostics.push_back(
            {Severity::note,
             Code::assumed,
             {path},
             "",
             "",
             "it has no light, so it gets the studio lighting; --env changes that"});
    }
    scene.set_source(std::move(source));
    return scene;
}

}  // namespace scrim
