#include <iostream>

#include "apps/cli/command.h"
#include "apps/cli/frames.h"
#include "apps/cli/open_session.h"
#include "apps/cli/program_context.h"
#include "apps/cli/shared_flags.h"

namespace scrim {
namespace {

struct CheckOptions {
    SceneOptions scene;
    std::string frames;
};

void add_check_flags(Flags& flags, CheckOptions& options) {
    flags.argument("scene", options.scene.path,
                   "A scene in Mitsuba's XML, a glTF asset or a USD stage");
    add_scene_flags(flags, options.scene);
    flags.text("--frames", "RANGE", options.frames, "Load each of these frames");
}

ExitStatus run_check(const CheckOptions& options) {
    ExitStatus status = ExitStatus::done;
    const ProgramContext context(options.scene.context);
    SceneOptions scene = options.scene;
    for (const std::optional<int> frame : parse_frames(options.frames)) {
        scene.load.frame = frame;
        if (frame) std::cout << "Frame " << *frame << std::endl;
        const std::optional<Session> session = open_session(context, scene, Notes::all);
        if (session) std::cout << summary_of(session->info());
        if (!session) status = ExitStatus::bad_input;
    }
    return status;
}

}  // namespace

Command check_command() {
    return {"check", "Load a scene without rendering, and list every problem.",
            "scrim check scene.xml --strict", with_options(add_check_flags, run_check)};
}

}  // namespace scrim
