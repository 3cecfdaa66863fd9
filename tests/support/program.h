#pragma once

#include <sys/wait.h>

#include "tests/support/workspace.h"

namespace scrim {

struct Outcome {
    int status;
    std::string output, errors;
};

/// Runs the real program in the workspace, through the shell.
inline Outcome run_scrim(const Workspace& workspace, const std::string& arguments,
                         const std::string& before = "") {
    const std::string command = "cd '" + workspace.path("") + "' && (" + before +
                                " '" SCRIM_PROGRAM "' " + arguments + ") >.out 2>.err";
    const int status = std::system(command.c_str());
    return {WEXITSTATUS(status), read_file(workspace.path(".out")),
            read_file(workspace.path(".err"))};
}

}  // namespace scrim
