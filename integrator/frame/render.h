#pragma once

#include <functional>

#include "integrator/film/film.h"
#include "integrator/frame/render_counts.h"
#include "integrator/frame/schedule.h"
#include "scene/shot.h"

namespace scrim {

class Integrator;

struct RenderResult {
    Film film;
    RenderCounts counts;
};

/// Any may be empty.
struct RenderObserver {
    std::function<void(double fraction_done)> on_progress;  // No two calls overlap.
    std::function<void(const Film&)> between_passes;

    /// Threads call this at once, and each may read only its own tile.
    std::function<void(const Film&, const Window& tile)> on_tile;
};

/// A render that can pause, and go on in this process or another. It uses the threads of the
/// caller's TBB arena. Neither their number nor the pauses change the result.
class FrameRender {
public:
    FrameRender(const Shot& shot, const RenderObserver& observer, const FrameShard& shard = {});

    /// With another integrator than the shot asks for.
    FrameRender(const Shot& shot, std::unique_ptr<Integrator> integrator,
                const RenderObserver& observer, const FrameShard& shard = {});
    ~FrameRender();

    /// Returns whether it is finished. Threads ask `should_pause` at once, before each tile.
    bool run(const std::function<bool()>& should_pause);

    /// Whether the first pass is over.
    bool has_whole_picture() const;

    /// Of the pixel with the fewest.
    int samples_reached() const;

    /// Saves what is on the film, or restores it before the first run. The integrator is not saved:
    /// it is trained again, which keeps the format apart from how it works.
    void archive(Archive& archive);

    /// As they stand between runs, or between passes.
    const Film& film() const;
    RenderCounts counts() const;

    RenderResult result() &&;

private:
    class Work;
    std::unique_ptr<Work> work_;
};

/// From start to end.
RenderResult render(const Shot& shot, const RenderObserver& observer = {});

}  // namespace scrim
