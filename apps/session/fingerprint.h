#pragma once

#include <filesystem>

#include "apps/session/scene_options.h"

namespace scrim {

/// All that a picture depends on, as lines of text. Parts of a render fit together only if theirs
/// agree.
class Fingerprint {
public:
    /// Notes when each file was last changed, and reads none yet.
    Fingerprint(const SceneOptions& options, const std::vector<std::string>& files);

    void add(const std::string& line) { lines_ += line + "\n"; }

    const std::string& text();

private:
    struct Ingredient {
        std::string path, name;
        std::filesystem::file_time_type changed;
    };

    std::string lines_;
    std::vector<Ingredient> unread_;
};

/// In words, for two recipes that are not equal.
std::string fingerprint_difference(const std::string& theirs, const std::string& ours);

}  // namespace scrim
