// Scrim as a library. Nothing here depends on the processor, so one program suits every build.
#pragma once

#include "scrim/bake.h"
#include "scrim/compare.h"
#include "scrim/denoise.h"
#include "scrim/image_file.h"
#include "scrim/merge.h"
#include "scrim/node_types.h"
#include "scrim/regrade.h"
#include "scrim/session.h"

namespace scrim {

struct Rendering {
    int width = 0, height = 0;
    std::vector<std::string> channels;  // As in an EXR: R, G, B, and then any others.
    std::vector<float> values;  // Linear. Row by row from the top, each pixel's channels together.
    std::string warnings;       // A line for each.
};

/// Renders a scene file, and writes nothing. `flags` are those of `scrim check` but --frames,
/// such as "--spp=64". Throws std::runtime_error, with every problem's file, line and cause.
SCRIM_API Rendering render_scene(const std::string& path,
                                 const std::vector<std::string>& flags = {});

}  // namespace scrim
