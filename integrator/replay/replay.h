#pragma once

#include <optional>

#include "scene/shot.h"
#include "scrim/path_log.h"

namespace scrim {

/// Every sample of one pixel, in order, exactly as a render of the shot takes it. This repeats any
/// training, and under a noise limit the whole render. The pixel is in the full frame.
///
/// Throws InputError if the pixel is outside the crop, if a clock ends the render, or if the
/// shot's integrator cannot replay.
std::vector<PathLog> replay_pixel(const Shot& shot, int x, int y);

/// One of those. With no `sample` it is the first that was not finite, or else the brightest.
/// Also throws InputError if the pixel took no such sample.
PathLog replay(const Shot& shot, int x, int y, std::optional<int> sample = std::nullopt);

}  // namespace scrim
