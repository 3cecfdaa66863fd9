#pragma once

#include "scene/compile/compiler.h"
#include "scrim/render_settings.h"

namespace scrim {

/// A shot with the settings applied.
struct PreparedShot : Shot {
    bool has_aovs = false;            // That the scene or the settings ask for.
    std::vector<std::string> guides;  // The layers that are there for the denoiser alone.
};

/// Returns nothing if it is unfit to render. `materials` are as in BuildOptions.
std::optional<PreparedShot> prepare_shot(SceneCompiler& compiler, const SceneDescription& scene,
                                         const RenderSettings& settings, Diagnostics& diagnostics,
                                         std::map<std::string, BuiltObject> materials = {});

/// What `develop_all` gave, denoised, and without the guides.
Image denoised(const Context& context, const Image& image, const PreparedShot& shot);

}  // namespace scrim
