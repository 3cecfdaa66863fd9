#pragma once

#include "scrim/session.h"

namespace scrim {

struct CheckpointOptions {
    std::optional<float> interval;
    bool resumes = false;
};

/// Renders until the end or a stop signal, and calls `write(is_finished)`. Whenever the output is
/// unfinished, a checkpoint is there before it.
void render_with_checkpoints(Session& session, const std::string& output,
                             const CheckpointOptions& options, Observer observer,
                             const std::function<void(bool)>& write);

}  // namespace scrim
