#include <iostream>

#include "apps/cli/command.h"
#include "apps/cli/frames.h"
#include "apps/session/open_scene.h"
#include "apps/session/threads.h"

namespace scrim {
namespace {

struct CheckOptions {
    SceneOptions scene;
    std::string frames;
};

void add_check_flags(Flags& flags, CheckOptions& options) {
    flags.argument("scene", options.scene.path, "A scene in Mitsuba's XML");
    add_scene_flags(flags, options.scene);
    flags.text("--frames", "RANGE", options.frames, "Load each of these frames");
}

ExitStatus run_check(const CheckOptions& options) {
    ExitStatus status = ExitStatus::done;
    SceneOptions scene = options.scene;
    for (const std::optional<int> frame : parse_frames(options.frames)) {
        scene.frame = frame;
        if (frame) std::cout << "Frame " << *frame << std::endl;
        const std::optional<Shot> shot =
            on_threads(scene.threads, [&] { return open_scene(scene, true); });
        if (shot) std::cout << summary_of(*shot);
        if (!shot) status = ExitStatus::bad_input;
    }
    return status;
}

}  // namespace

Command check_command() {
    return {"check", "Load a scene without rendering, and list every problem.",
            "scrim check scene.xml --strict", with_options(add_check_flags, run_check)};
}

}  // namespace scrim
