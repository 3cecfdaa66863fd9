#pragma once

#include "apps/session/fingerprint.h"
#include "integrator/frame/render.h"

namespace scrim {

/// When a render stops, what it keeps, and which part of the frame it is.
struct LongRenderOptions {
    std::optional<float> time_limit, checkpoint_interval;
    bool resumes = false;
    std::string shard;
};

void add_long_render_flags(Flags& flags, LongRenderOptions& options);

/// Throws InputError for flags that cannot work, or not together.
void check_long_render(const LongRenderOptions& options, const SceneOptions& scene);

struct LongRenderResult : RenderResult {
    bool is_stopped;  // By a signal, before its end.
    int samples_reached;
};

/// Renders until the end, the time limit or a stop signal. `write` then gets the result, and for a
/// shard the recipe that all shards of its frame have. Whenever the output is unfinished, a
/// checkpoint is there before it.
void render_for(
    const std::string& output, const LongRenderOptions& options, const SceneOptions& scene,
    Shot& shot, RenderObserver observer,
    const std::function<void(const LongRenderResult&, const std::string& fingerprint)>& write);

}  // namespace scrim
