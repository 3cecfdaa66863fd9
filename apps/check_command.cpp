#include <iostream>

#include "apps/command.h"
#include "apps/open_scene.h"
#include "apps/threads.h"

namespace scrim {
namespace {

void add_check_flags(Flags& flags, SceneOptions& options) {
    flags.argument("scene", options.path, "A scene in Mitsuba's XML");
    add_scene_flags(flags, options);
}

ExitStatus run_check(const SceneOptions& options) {
    const std::optional<Shot> shot =
        on_threads(options.threads, [&] { return open_scene(options, true); });
    if (!shot) return ExitStatus::bad_input;
    std::cout << summary_of(*shot);
    return ExitStatus::done;
}

}  // namespace

Command check_command() {
    return {"check", "Load a scene without rendering, and list every problem.",
            "scrim check scene.xml --strict", with_options(add_check_flags, run_check)};
}

}  // namespace scrim
