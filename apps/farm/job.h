#pragma once

#include <functional>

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

    bool has_frames() const { return frames.at(0).has_value(); }
    std::string output_of(std::optional<int> frame) const;

    /// Its output is there, and no checkpoint beside it says that it is partial.
    bool is_finished(std::optional<int> frame) const;

    std::vector<std::string> shard_files(const Spelling& spelling) const;
    std::vector<std::string> render_words(const Spelling& spelling) const;
    std::vector<std::string> merge_words(const Spelling& spelling) const;
};

/// Slurm's ids.
struct SlurmJobs {
    std::vector<std::string> arrays, merges;
};

/// Throws std::runtime_error if Slurm refuses.
SlurmJobs submit_to_slurm(const FarmJob& job, const std::vector<std::string>& sbatch_flags);

/// Returns when none of them is in the queue.
void wait_for_jobs(const std::vector<std::string>& ids);

/// As JSON. Throws InputError.
std::string open_job_description(const FarmJob& job);

}  // namespace scrim
