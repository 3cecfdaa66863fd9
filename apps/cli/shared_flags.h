// The flags that several commands take.
#pragma once

#include "apps/cli/flags.h"
#include "apps/session/settings_table.h"
#include "scrim/compare.h"
#include "scrim/image_file.h"

namespace scrim {

class WorkingSpace;

/// Those that every command which renders takes.
void add_quality_flags(Flags& flags, SceneOptions& options);

/// Those and the rest, for a scene of the user's.
void add_scene_flags(Flags& flags, SceneOptions& options);

/// One row of the settings table, by its long flag.
void add_setting_flag(Flags& flags, SceneOptions& options, const std::string& flag);

void add_comparison_flags(Flags& flags, ComparisonOptions& options);

/// How light is shown in outputs that are meant for a screen.
struct ViewOptions {
    std::optional<float> exposure;
    std::string name;
};

void add_view_flags(Flags& flags, ViewOptions& options);

/// Throws InputError if none of `outputs` would show the flags, or if the view does not work.
void apply_view_flags(const Context& context, const ViewOptions& flags,
                      const std::vector<std::string>& outputs, Display& display);

/// For an image from `path` that is about to be shown on a screen.
void warn_if_space_is_foreign(const Image& image, const std::string& path,
                              const WorkingSpace& working);

/// Throws InputError.
void check_checkpoint_interval(std::optional<float> seconds);

}  // namespace scrim
