#pragma once

#include <functional>

#include "apps/session/environment.h"
#include "apps/session/settings_table.h"

namespace scrim {

/// Frames, each to be rendered in shards and then merged. Its paths are absolute.
struct FarmJob {
    /// How a farm spells a command: `literal` protects text, and the others stand for a task's
    /// numbers.
    struct Spelling {
        std::function<std::string(const std::string&)> literal;
        std::string frame, shard;
    };

    SceneOptions scene;
    std::string output;  // With the frame's place in it.
    std::string folder;  // For shards, checkpoints and logs.
    std::vector<std::optional<int>> frames;
    int shards = 1;
    std::vector<std::string> render_flags;
    EnvironmentVariables environment;

    bool has_frames() const { return frames.at(0).has_value(); }
    std::string output_of(std::optional<int> frame) const;

    std::vector<std::string> shard_files(const Spelling& spelling) const;
    std::vector<std::string> render_words(const Spelling& spelling) const;
    std::vector<std::string> merge_words(const Spelling& spelling) const;
};

struct SlurmJobs {
    std::vector<std::string> arrays, merges;  // Their ids.
    std::string cluster;                      // Empty for the local one.
};

/// Takes what Slurm's commands print beside their answers, and notes on them.
using SlurmListener = std::function<void(const std::string& line)>;

/// Submits all or nothing: if Slurm refuses, or `should_stop` holds, it cancels what it has
/// submitted and throws std::runtime_error. Throws InputError for a flag that cannot be followed.
SlurmJobs submit_to_slurm(const FarmJob& job, std::vector<std::string> sbatch_flags,
                          const SlurmListener& listener, const std::function<bool()>& should_stop);

/// Returns when all have ended. Throws std::runtime_error if Slurm keeps failing to answer.
void wait_for_jobs(const SlurmJobs& jobs, const SlurmListener& listener);

/// As JSON. Throws InputError.
std::string open_job_description(const FarmJob& job);

}  // namespace scrim
