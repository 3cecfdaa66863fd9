// Running Slurm's commands.
#pragma once

#include <string>
#include <vector>

namespace scrim {

struct SlurmReply {
    int status = 0;
    std::vector<std::string> lines;  // Of both streams.

    bool is_missing() const { return status == 127; }

    /// The request never reached the controller, so it is safe to repeat.
    bool was_not_delivered() const;

    /// The controller is busy or restarting. It may have acted on the request.
    bool is_transient() const;
};

/// Without the user's variables that would hide jobs, or change what the command is asked to do.
SlurmReply run_slurm_command(std::vector<std::string> words, const std::string& cluster);

}  // namespace scrim
