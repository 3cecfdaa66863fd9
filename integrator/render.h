#pragma once

#include <functional>

#include "integrator/film.h"
#include "scene/loader.h"

namespace scrim {

struct RenderCounts {
    uint64_t samples = 0;
    uint64_t rays = 0;
    uint64_t invalid_samples = 0;
    bool is_still_noisy = false;  // The limit on samples came before the wanted noise.
};

/// A line for each thing that the user should know.
std::string warnings_about(const RenderCounts& counts, const std::string& scene);

struct RenderResult {
    Film film;
    RenderCounts counts;
};

/// Any may be empty.
struct RenderObserver {
    std::function<void(double share_done)> on_progress;  // No two calls overlap.
    std::function<void(const Film&)> between_passes;

    /// Threads call this at once, and each may read only its own tile.
    std::function<void(const Film&, const Window& tile)> on_tile;
};

/// Renders on the threads of the caller's TBB arena. Their number does not change the result.
RenderResult render(const Shot& shot, const RenderObserver& observer = {});

}  // namespace scrim
