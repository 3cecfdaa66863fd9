// Frames times shards are a job array, and each frame's merge is a job that waits for its shards.
#include <algorithm>
#include <filesystem>
#include <thread>
#include <utility>

#include "apps/farm/job.h"
#include "core/io/file.h"
#include "core/io/text.h"

namespace scrim {
namespace {

constexpr int usual_array_limit = 1001;

std::string shell_literal(const std::string& text) {
    std::string quoted = "'";
    for (const char letter : text)
        quoted += letter == '\'' ? std::string(R"('\'')") : std::string(1, letter);
    return quoted + "'";
}

const FarmJob::Spelling shell_spelling{shell_literal, R"("$frame")", R"("$shard")"};

std::string output_of_program(std::vector<std::string> words) {
    const std::string program = words[0];
    std::ranges::transform(words, words.begin(), shell_literal);
    FILE* const pipe = popen(join(words, " ").c_str(), "r");
    if (pipe == nullptr) throw std::runtime_error("scrim farm: cannot start " + program);
    std::string output;
    for (int letter = 0; (letter = std::fgetc(pipe)) != EOF;) output += char(letter);
    if (pclose(pipe) != 0)
        throw std::runtime_error(
            "scrim farm: " + program +
            " failed; without Slurm, --openjd writes a template for other farms");
    return output;
}

int array_limit() {
    const std::string config = output_of_program({"scontrol", "show", "config"});
    const auto setting = [&](const std::string& name, int usual) {
        const size_t sign = config.find('=', config.find(name));
        return sign == std::string::npos ? usual : std::stoi(config.substr(sign + 1));
    };
    const int indices = setting("\nMaxArraySize", usual_array_limit);
    return std::min(indices, setting("max_array_tasks", indices));
}

/// Indices count tasks and not frames, so any frame number will do.
std::string script_start(const FarmJob& job) {
    std::string script = "#!/bin/bash\ncd " + shell_literal(std::filesystem::current_path()) +
                         " || exit 2\nframes=(";
    for (const std::optional<int> frame : job.frames)
        script += " " + std::to_string(frame.value_or(0));
    return script + " )\n";
}

std::string render_script(const FarmJob& job) {
    return script_start(job) + "shards=" + std::to_string(job.shards) + R"(
task=$(($1 + SLURM_ARRAY_TASK_ID))
frame=${frames[task / shards]}
shard=$((task % shards))

# USR1 warns of the time limit. TERM cancels the task, or Slurm requeues it by itself.
trap 'kill -TERM $render' USR1
trap 'cancelled=1; kill -TERM $render' TERM
)" + join(job.render_words(shell_spelling), " ") +
           R"( &
render=$!
until wait $render; status=$?; ! kill -0 $render 2>/dev/null; do :; done
if ((status > 128 && !cancelled && SLURM_RESTART_COUNT < 20)); then
    scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
fi
exit $status
)";
}

std::string merge_script(const FarmJob& job) {
    return script_start(job) + "frame=${frames[$1]}\n" +
           join(job.merge_words(shell_spelling), " ") + " || exit\nfor shard in " +
           join(job.shard_files(shell_spelling), " ") +
           R"(; do rm -f "$shard" "$shard.checkpoint"; done)" + "\n";
}

class Submitter {
public:
    Submitter(const FarmJob& job, const std::vector<std::string>& flags)
        : job_(job), flags_(flags) {
        write_file(job.folder + "/render.sh", render_script(job));
        write_file(job.folder + "/merge.sh", merge_script(job));
    }

    std::string render(int first_task, int count) const {
        std::vector<std::string> flags{"--output=render-%A_%a.log", "--open-mode=append",
                                       "--requeue", "--signal=B:USR1@60"};
        if (job_.scene.context.threads)
            flags.push_back("--cpus-per-task=" + std::to_string(*job_.scene.context.threads));
        return submit("render", "--array=0-" + std::to_string(count - 1), flags, first_task);
    }

    std::string merge(int frame_index, const std::vector<std::string>& tasks) const {
        return submit("merge", "--dependency=afterok:" + join(tasks, ":"),
                      {"--kill-on-invalid-dep=yes", "--output=merge-%j.log"}, frame_index);
    }

private:
    /// Returns the job's id.
    std::string submit(const std::string& step, const std::string& structure,
                       const std::vector<std::string>& usual_flags, int argument) const {
        std::vector<std::string> words{"sbatch", "--parsable", "--job-name=scrim-" + step,
                                       "--chdir=" + job_.folder};
        // The last flag wins: the user's over the usual ones, and the job's structure over both.
        for (const std::vector<std::string>& flags : {usual_flags, flags_, {structure}})
            words.insert(words.end(), flags.begin(), flags.end());
        words.insert(words.end(), {job_.folder + "/" + step + ".sh", std::to_string(argument)});
        const std::string reply = output_of_program(words);
        return reply.substr(0, reply.find_first_of(";\n"));
    }

    const FarmJob& job_;
    const std::vector<std::string>& flags_;
};

}  // namespace

void wait_for_jobs(const std::vector<std::string>& ids) {
    for (int seconds = 1;; seconds = std::min(seconds + 1, 30)) {
        const std::string queue =
            "\n" + output_of_program({"squeue", "--me", "--all", "--noheader", "--format=%i"});
        if (std::ranges::none_of(ids, [&](const std::string& id) {
                return queue.find("\n" + id + "\n") != std::string::npos;
            }))
            return;
        std::this_thread::sleep_for(std::chrono::seconds(seconds));
    }
}

SlurmJobs submit_to_slurm(const FarmJob& job, const std::vector<std::string>& sbatch_flags) {
    const int limit = std::max(array_limit(), 1), task_count = int(job.frames.size()) * job.shards;
    const Submitter submitter(job, sbatch_flags);
    std::vector<std::string> arrays, tasks, merges;
    for (int task = 0; task < task_count; ++task) {
        if (task % limit == 0)
            arrays.push_back(submitter.render(task, std::min(limit, task_count - task)));
        tasks.push_back(arrays.back() + "_" + std::to_string(task % limit));
        if (std::ssize(tasks) == job.shards)
            merges.push_back(submitter.merge(task / job.shards, std::exchange(tasks, {})));
    }
    return {arrays, merges};
}

}  // namespace scrim
