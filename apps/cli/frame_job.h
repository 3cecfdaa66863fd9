// What `scrim render` does for one frame.
#pragma once

#include "apps/cli/long_render.h"
#include "apps/cli/shared_flags.h"

namespace scrim {

struct RenderOptions {
    SceneOptions scene;
    ViewOptions view;
    CheckpointOptions checkpoints;
    std::string progress_style;
    std::string output;
    std::string preview;
    std::string deep;
    std::string stats;
    std::string frames;
    std::string mitsuba_variant;
    std::optional<int> display_port;
    std::optional<std::array<int, 2>> replayed;
    bool displays = false;
    bool is_quiet = false;
    bool is_verbose = false;
};

std::string usual_extension(const RenderOptions& options);
std::string output_path(const RenderOptions& options);

/// From a session that is committed to the files that are written. With --resume, a finished frame
/// of a range is left as it is; `trusts_header` is as in `status_of_frame`.
ExitStatus render_frame(const Context& context, const RenderOptions& options, Session session,
                        double load_seconds, bool trusts_header);

}  // namespace scrim
