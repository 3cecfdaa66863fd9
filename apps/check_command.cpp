#include <iostream>

#include "apps/open_scene.h"
#include "apps/threads.h"

namespace scrim {

ExitStatus run_check(const SceneOptions& options) {
    ExitStatus status = ExitStatus::bad_input;
    with_threads(options.threads, [&](int /*count*/) {
        if (const std::optional<Shot> shot = open_scene(options, true)) {
            std::cout << summary_of(*shot);
            status = ExitStatus::done;
        }
    });
    return status;
}

}  // namespace scrim
