#include "apps/library/scrim/scrim.h"

#include "apps/session/open_scene.h"
#include "apps/session/threads.h"
#include "integrator/aov/develop.h"
#include "integrator/frame/render.h"

namespace scrim {

Rendering render_scene(const std::string& path, const std::vector<std::string>& flags) {
    SceneOptions options{.path = path};
    Flags known;
    add_scene_flags(known, options);
    known.read(flags);
    return on_threads(options.threads, [&] {
        Diagnostics diagnostics;
        const std::optional<Shot> shot = open_scene(options, load_options(options), diagnostics);
        if (!shot) throw std::runtime_error(messages_of(diagnostics));
        const RenderResult result = render(*shot);
        Image image = develop_all(result.film, *shot);
        return Rendering{image.window.width, image.window.height, std::move(image.channels),
                         std::move(image.values),
                         messages_of(diagnostics) + warnings_about(result.counts, path)};
    });
}

}  // namespace scrim
