#include "apps/cli/long_render.h"

#include <filesystem>
#include <iostream>

#include "apps/cli/stop_signals.h"
#include "apps/session/checkpoint.h"

namespace scrim {

void render_with_checkpoints(Session& session, const std::string& output,
                             const CheckpointOptions& options, Observer observer,
                             const std::function<void(bool)>& write) {
    const std::string checkpoint = checkpoint_beside(output);
    if (options.interval) session.fingerprint();  // Before anyone edits a file.
    // A frame that was finished once has a checkpoint because someone wanted it kept.
    const bool was_finished =
        options.resumes && has_checkpoint(output) && session.resume(checkpoint);

    const StopSignals signals;
    observer.should_cancel = [] { return StopSignals::received() != 0; };
    RenderStatus status{};
    while ((status = session.render({options.interval}, observer)) == RenderStatus::paused) {
        try {
            session.save_checkpoint(checkpoint);
        } catch (const std::runtime_error& error) {
            std::cerr << error.what() << '\n';  // There may be room again by the end.
        }
    }

    const bool is_finished = status == RenderStatus::finished;
    const bool keeps_checkpoint = !is_finished || was_finished || options.interval;
    std::exception_ptr failure;
    try {
        if (keeps_checkpoint) session.save_checkpoint(checkpoint);
    } catch (const std::runtime_error&) {
        if (!is_finished) throw;
        failure =
            std::current_exception();  // A finished picture is worth more than its checkpoint.
    }
    write(is_finished);
    if (failure) std::rethrow_exception(failure);
    std::error_code ignored;
    if (!keeps_checkpoint) std::filesystem::remove(checkpoint, ignored);
}

}  // namespace scrim
