// It takes flags, so it lives beside their parser.
#include "apps/cli/open_session.h"
#include "apps/cli/shared_flags.h"
#include "scrim/scrim.h"

namespace scrim {

Rendering render_scene(const std::string& path, const std::vector<std::string>& flags) try {
    SceneOptions options{.path = path};
    Flags known;
    add_scene_flags(known, options);
    known.read(flags);
    Session session = commit_scene_file(Context(options.context), options);
    session.trim();
    session.render();
    Image image = session.image();
    return {image.window.width, image.window.height, std::move(image.channels),
            std::move(image.values),
            messages_of(session.diagnostics()) + messages_of(session.stats().warnings)};
} catch (const InputError& error) {
    throw std::runtime_error(messages_of(error.diagnostics()));
}

}  // namespace scrim
