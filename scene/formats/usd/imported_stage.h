#pragma once

#include "core/io/temporary_folder.h"
#include "core/math/vector.h"
#include "scrim/scene_description.h"

namespace scrim {

/// What is known of a USD stage, beside its nodes.
struct ImportedStage {
    TemporaryFolder unpacked;    // For the files inside a .usdz.
    std::vector<Vec3f> outline;  // As `outline_of` would give it.
    bool is_z_up = false;
    bool has_light = false;
    std::optional<int> max_depth;  // Of its render settings.

    /// How many frames before and after this one a shutter may reach. Empty if nothing moves.
    std::optional<double> motion_range;

    /// As they were read, so that edits can be told.
    std::vector<std::shared_ptr<const Node>> nodes;

    /// Turns what has +y up to stand upright in it.
    Matrix upright() const { return is_z_up ? Matrix::rotate({1, 0, 0}, 90) : Matrix(); }
};

}  // namespace scrim
