#pragma once

#include "core/io/file.h"
#include "scrim/context.h"
#include "scrim/render_settings.h"
#include "scrim/scene_description.h"

namespace scrim {

/// Ends the line of a sample count that a shard had earlier.
inline constexpr std::string_view earlier_count_mark = " before more were added";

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

/// Only the lines for which `is_wanted` holds.
std::string filter_lines(const std::string& text,
                         const std::function<bool(const std::string&)>& is_wanted);

/// Whether `other` is what this scene file would give for that frame, if it gives `model` for some
/// frame. It reads the files that `other` lists, and does not load the scene.
bool is_fingerprint_like(const std::string& model, const std::string& other, int frame,
                         const std::string& scene);

/// In words. Nothing if they agree.
std::optional<std::string> fingerprint_difference(const std::string& stored,
                                                  const std::string& other);

}  // namespace scrim
