#pragma once

#include "scene/accel/traced_geometry.h"
#include "scene/view/camera.h"
#include "scrim/image.h"

namespace scrim {

/// Sets `chord_tolerance` for the B-splines that are to be traced as chords. It goes by the whole
/// frame, so that crops and shards agree.
void choose_chords(GeometryLayout& layout, const Camera& camera, const Window& frame);

}  // namespace scrim
