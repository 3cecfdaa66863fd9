#pragma once

#include "apps/cli/command.h"
#include "scrim/session.h"

namespace scrim {

struct CheckpointOptions {
    std::optional<float> interval;
    bool resumes = false;
};

/// Says what may not fit, and renders until the end, a stop signal or a failure. Then it calls
/// `write(is_finished)`, which returns whether the output is in its place. Unless it is there and
/// finished, a checkpoint is saved too.
ExitStatus render_with_checkpoints(Session& session, const std::string& output,
                                   const CheckpointOptions& options, Observer observer,
                                   const std::function<bool(bool)>& write);

}  // namespace scrim
