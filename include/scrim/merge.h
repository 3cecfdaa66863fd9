#pragma once

#include "scrim/image_file.h"

namespace scrim {

struct MergedFrame {
    Image image;
    OutputSettings output;  // What the scene's film asked for.
};

/// Throws InputError unless these files are all the shards of one frame, once each.
SCRIM_API MergedFrame merge_shards(const std::vector<std::string>& paths);

}  // namespace scrim
