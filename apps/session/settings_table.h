// Every setting is stated here once. Its row feeds the flags, `--help`, the man page, farm
// commands and fingerprints, and says what the setting does to a shot.
#pragma once

#include <functional>
#include <limits>

#include "scrim/context.h"
#include "scrim/render_settings.h"
#include "scrim/scene_description.h"

namespace scrim {

class Diagnostics;
struct Shot;

/// All that can be said about rendering a scene file.
struct SceneOptions {
    std::string path;
    LoadOptions load;
    std::vector<std::string> assignments;  // As ID.PARAM=VALUE.
    RenderSettings render;
    ContextOptions context;
};

struct Setting {
    using Target =
        std::variant<bool*, std::string*, std::vector<std::string>*, std::optional<int>*,
                     std::optional<unsigned>*, std::optional<float>*, std::optional<Resolution>*,
                     std::optional<Window>*, std::optional<Shard>*, std::vector<PathAov>*,
                     std::vector<std::pair<std::string, std::string>>*>;

    enum class Offered {
        always,      // By every command that renders.
        for_scenes,  // By those that take a scene of the user's.
        by_name,     // Only by a command that asks for it.
    };

    Target target;
    std::string names;  // Of its flag, split by commas. The last is the long one.
    std::string kind = "N";
    std::string help;
    Offered offered = Offered::always;
    int low = 1, high = std::numeric_limits<int>::max();  // Of a count.

    /// From 1; 0 if the picture does not depend on it. Stored fingerprints fix these and the names.
    int fingerprint_order = 0;

    bool needs_paths = false;  // An integrator that traces none cannot follow it.

    /// Called if it is given, in the order of the table. Throws InputError.
    std::function<void(Shot&)> apply;

    std::string flag() const { return names.substr(names.rfind(',') + 1); }

    /// The words of a command line that would give it its value. None if it is not given.
    std::vector<std::string> words() const;
};

/// In the order of `--help`. The rows point into `options`.
std::vector<Setting> settings_table(SceneOptions& options);

/// The flags that would give the same picture again, each as one word. --spp is not among them.
std::vector<std::string> picture_flags(SceneOptions options);

/// The flags that every scene command takes, as they would give these options.
std::vector<std::string> scene_flags(SceneOptions options);

/// Finds what is wrong without a scene. Throws InputError.
void check_settings(const RenderSettings& settings);

/// What `apply_settings` will make of a film's frame.
Window resized_frame(const RenderSettings& settings, const Window& frame);

/// Warns of those that the shot cannot follow. Throws InputError.
void apply_settings(const RenderSettings& settings, Shot& shot, Diagnostics& diagnostics);

}  // namespace scrim
