// Tells a finished frame from a preview, a partial picture or a frame of other settings, by a
// hidden file beside it; docs/long_renders.md has the format.
#pragma once

#include "scrim/session.h"

namespace scrim {

std::string fingerprint_beside(const std::string& output);

/// A session's fingerprint, with its sample count and the settings that a checkpoint may change.
std::string render_fingerprint(Session& session);

/// That or a shard's, with how the film becomes this file.
std::string output_fingerprint(const Context& context, const std::string& render,
                               const std::string& output, const OutputSettings& settings);

/// Once the output is in place. Throws std::runtime_error.
void mark_finished(const std::string& output, const std::string& fingerprint);

/// Nothing if the output was not marked, or has been replaced since.
std::optional<std::string> marked_fingerprint(const std::string& output);

struct FrameStatus {
    bool is_finished = false;
    std::string message;  // A line, if the user should know why.
};

/// With `trusts_header`, an EXR that was never marked is judged by its header and its age.
FrameStatus status_of_frame(const Context& context, Session& session, const std::string& output,
                            const OutputSettings& settings, bool trusts_header);

}  // namespace scrim
