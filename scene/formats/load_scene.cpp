#include "scene/formats/load_scene.h"

#include "core/io/text.h"
#include "scene/formats/asset_scene.h"
#include "scene/formats/assets.h"
#include "scene/formats/environment.h"
#include "scene/formats/mitsuba/reader.h"

namespace scrim {

SceneDescription load_scene(const std::string& path, const LoadOptions& options) {
    SceneDescription scene =
        is_asset_file(path) ? read_asset_scene(path, options) : read_mitsuba(path, options);
    import_assets(scene, options.frame);
    if (!options.environment.empty()) set_environment(scene, options.environment);
    SceneSource source = scene.source();
    Diagnostics diagnostics(source.diagnostics);
    warn_about_unused(options, source.used_variables, {path}, diagnostics);
    source.diagnostics = diagnostics.entries();
    scene.set_source(std::move(source));
    return scene;
}

void warn_about_unused(const LoadOptions& options, const std::set<std::string>& used_variables,
                       const Location& where, Diagnostics& diagnostics) {
    if (diagnostics.has_errors()) return;
    for (const auto& [name, value] :
         std::map(options.definitions.begin(), options.definitions.end())) {
        if (!used_variables.contains(name))
            diagnostics.warn(where,
                             "nothing uses -D " + name +
                                 suggestion(name, {used_variables.begin(), used_variables.end()}),
                             Code::no_effect);
    }
}

}  // namespace scrim
