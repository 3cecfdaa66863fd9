#pragma once

#include "scene/shot.h"

namespace scrim {

/// How plain path tracing fares, by a few samples that the picture does not use.
struct PilotRender {
    float error;  // Squared and relative, for one sample, and as low as stratification leaves it.
    float unevenness;  // The gain from sending samples where the error is, less a margin for noise.
    float rays;        // For each sample.
    float deep_share;  // Of the vertices, those too deep in a medium to learn from.
};

/// Takes about this many samples, in short strips all over the crop.
PilotRender render_pilot(const Shot& shot, int samples);

}  // namespace scrim
