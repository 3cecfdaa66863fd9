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
    /// Reads none of the files yet.
    Fingerprint(const Context& context, const SceneDescription& scene,
                const RenderSettings& settings, std::vector<FileStamp> files);

    std::string text();

private:
    std::string flags_, files_;
    std::optional<SceneDescription> edited_;  // Until it has been read.
    std::vector<FileStamp> unread_;
    std::string folder_;  // Names start from the scene's, so that it may move.
};

/// In words. Nothing if they agree.
std::optional<std::string> fingerprint_difference(const std::string& stored,
                                                  const std::string& other);

}  // namespace scrim
