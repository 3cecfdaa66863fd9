#pragma once

#include "core/io/file.h"
#include "scrim/context.h"
#include "scrim/render_settings.h"
#include "scrim/scene_description.h"

namespace scrim {

/// All that a picture depends on, as lines of text. Parts of a render fit together only if theirs
/// agree.
class Fingerprint {
public:
    /// Notes when each file was last changed, and reads none yet.
    Fingerprint(const Context& context, const SceneDescription& scene,
                const RenderSettings& settings, const std::vector<std::string>& files);

    std::string text();

private:
    struct Ingredient {
        FileStamp file;
        std::string name;
    };

    std::string flags_, files_;
    std::optional<SceneDescription> edited_;  // Until it has been read.
    std::vector<Ingredient> unread_;
};

/// In words. Nothing if they agree.
std::optional<std::string> fingerprint_difference(const std::string& stored,
                                                  const std::string& other);

}  // namespace scrim
