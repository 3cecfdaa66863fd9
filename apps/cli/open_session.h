#pragma once

#include "apps/session/settings_table.h"
#include "core/runtime/diagnostics.h"
#include "scrim/session.h"

namespace scrim {

/// Which are shown, beside warnings and errors.
enum class Notes { none, assumptions, all };

/// Loads the scene, applies --set and commits. Throws InputError with all that was noticed.
Session commit_scene_file(const Context& context, const SceneOptions& options);

/// The same, but it prints what was noticed, and returns nothing if the scene is unfit.
std::optional<Session> open_session(const Context& context, const SceneOptions& options,
                                    Notes notes);

/// A line for each.
std::string messages_of(const std::vector<Diagnostic>& diagnostics, Notes notes = Notes::none);

/// Prints them. Throws InputError if there are any, and `is_strict`.
void report_warnings(const Diagnostics& warnings, bool is_strict);

/// A few lines on what the scene holds and how it would be rendered.
std::string summary_of(const SceneInfo& info);

}  // namespace scrim
