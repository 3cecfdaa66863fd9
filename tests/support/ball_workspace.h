#pragma once

#include <filesystem>

#include "tests/support/program.h"

namespace scrim {

/// For tests of the commands, with a scene.xml that renders at once.
class BallWorkspace : public testing::Test {
protected:
    BallWorkspace() { write_ball(); }

    void write_ball(const std::string& more = "") const {
        workspace.write_scene(
            "<default name='sky' value='1'/>" + path_tracer() + camera_at("0,0,4", 40, 4) +
            emitter("constant", rgb("radiance", "$sky")) + shape("sphere") + more);
    }

    /// Expects the status, and returns the messages.
    std::string run(const std::string& arguments, int status = 0,
                    const std::string& before = "") const {
        const Outcome outcome = run_scrim(workspace, arguments, before);
        EXPECT_EQ(outcome.status, status) << before << " " << arguments << "\n" << outcome.errors;
        return outcome.errors;
    }

    bool exists(const std::string& name) const {
        return std::filesystem::exists(workspace.path(name));
    }
    std::string contents(const std::string& name) const { return read_file(workspace.path(name)); }

    /// A shell script that stands for a program.
    void write_program(const std::string& name, const std::string& script) const {
        std::filesystem::permissions(workspace.write(name, "#!/bin/bash\n" + script + "\n"),
                                     std::filesystem::perms::owner_all);
    }

    Workspace workspace;
};

}  // namespace scrim
