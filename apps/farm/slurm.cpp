// Frames times shards are a job array, and each frame's merge is a job that waits for its shards.
#include <algorithm>
#include <filesystem>
#include <set>
#include <thread>
#include <utility>

#include "apps/farm/job.h"
#include "apps/farm/slurm_command.h"
#include "core/io/file.h"
#include "core/io/text.h"

namespace scrim {
namespace {

constexpr int usual_array_limit = 1001;

const FarmJob::Spelling shell_spelling{shell_literal, R"("$frame")", R"("$shard")"};

void sleep_for_seconds(int seconds) { std::this_thread::sleep_for(std::chrono::seconds(seconds)); }

/// As given to sbatch. It will choose one of them.
std::string clusters_asked_for(const std::vector<std::string>& flags) {
    std::string clusters;
    for (const char* name : {"SLURM_CLUSTERS", "SBATCH_CLUSTERS"}) {
        if (const char* value = std::getenv(name)) clusters = value;
    }
    for (size_t index = 0; index < flags.size(); ++index) {
        const std::string& flag = flags[index];
        const bool is_long = flag.starts_with("--cluster=") || flag.starts_with("--clusters=");
        if (is_long || flag.starts_with("-M"))
            clusters = flag.substr(is_long ? flag.find('=') + 1 : 2);
        if ((flag == "-M" || flag == "--cluster" || flag == "--clusters") &&
            index + 1 < flags.size())
            clusters = flags[index + 1];
    }
    return clusters;
}

/// If the controller does not say, the usual one is tried.
int array_limit_of(const std::string& cluster) {
    SlurmReply reply = run_slurm_command({"scontrol", "show", "config"}, cluster);
    for (int seconds = 1; seconds <= 3 && reply.status != 0 && reply.is_transient(); ++seconds) {
        sleep_for_seconds(seconds);
        reply = run_slurm_command({"scontrol", "show", "config"}, cluster);
    }
    const std::string config = "\n" + join(reply.lines, "\n");
    const auto setting = [&](const std::string& name, int usual) {
        const size_t sign = config.find('=', config.find(name));
        return sign == std::string::npos ? usual : int(std::strtol(&config[sign + 1], nullptr, 10));
    };
    const int indices = setting("\nMaxArraySize", usual_array_limit);
    return std::max(std::min(indices, setting("max_array_tasks", indices)), 1);
}

int array_limit(const std::string& clusters) {
    if (clusters.empty() || clusters == "all") return array_limit_of("");
    int limit = std::numeric_limits<int>::max();
    for (const std::string_view name : split(clusters))
        limit = std::min(limit, array_limit_of(std::string(name)));
    return limit;
}

/// These would hide a job's id, or take the place of its array or its script.
void drop_conflicting_flags(std::vector<std::string>& flags, const SlurmListener& listener) {
    std::erase_if(flags, [&](const std::string& flag) {
        const std::string name = flag.substr(0, flag.starts_with("--") ? flag.find('=') : 2);
        if (name == "--array" || name == "-a" || name == "--wrap")
            throw InputError({"--sbatch"}, "Scrim makes the array and the script, so it takes no " +
                                               in_quotes(name));
        if (name != "--wait" && flag != "-W" && name != "--quiet" && flag != "-Q") return false;
        listener("--sbatch: warning: " + flag + " is left out, since Scrim needs each id at once");
        return true;
    });
}

/// The script states the environment, since `--export` or a node's profile may change it.
/// Indices count tasks and not frames, so any frame number will do.
std::string script_start(const FarmJob& job) {
    std::string script =
        "#!/bin/bash\ncd " + shell_literal(std::filesystem::current_path()) + " || exit 2\n";
    for (const auto& [name, value] : job.environment) {
        script += value ? "export " + name + "=" + shell_literal(*value) : "unset " + name;
        script += '\n';
    }
    script += "frames=(";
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
    unset SLURM_CLUSTERS  # The task is of the cluster that it runs on.
    for pause in 1 4 10 0; do
        scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID" && break
        sleep $pause
        ((cancelled)) && break
    done
fi
exit $status
)";
}

std::string merge_script(const FarmJob& job) {
    return script_start(job) + "frame=${frames[$1]}\n" +
           join(job.merge_words(shell_spelling), " ") + " || exit\nfor shard in " +
           join(job.shard_files(shell_spelling), " ") +
           R"(; do
    rm -f "$shard" "$shard.checkpoint" "${shard%/*}/.${shard##*/}.fingerprint"
done
)";
}

std::vector<std::string> ids_of(const SlurmJobs& jobs) {
    std::vector<std::string> ids = jobs.merges;
    ids.insert(ids.end(), jobs.arrays.begin(), jobs.arrays.end());
    return ids;
}

std::string named_in_message(const SlurmJobs& jobs) {
    return join(ids_of(jobs), " ") + (jobs.cluster.empty() ? "" : " on " + jobs.cluster);
}

class Submitter {
public:
    Submitter(const FarmJob& job, const std::vector<std::string>& flags,
              const SlurmListener& listener)
        : job_(job), flags_(flags), listener_(listener) {
        write_file(job.folder + "/render.sh", render_script(job));
        write_file(job.folder + "/merge.sh", merge_script(job));
    }

    const SlurmJobs& jobs() const { return jobs_; }

    void render(int first_task, int count) {
        std::vector<std::string> flags{"--output=render-%A_%a.log", "--open-mode=append",
                                       "--requeue", "--signal=B:USR1@60"};
        if (job_.scene.context.threads)
            flags.push_back("--cpus-per-task=" + std::to_string(*job_.scene.context.threads));
        jobs_.arrays.push_back(
            submit("render", "--array=0-" + std::to_string(count - 1), flags, first_task));
    }

    void merge(int frame_index, const std::vector<std::string>& tasks) {
        jobs_.merges.push_back(submit("merge", "--dependency=afterok:" + join(tasks, ":"),
                                      {"--kill-on-invalid-dep=yes", "--output=merge-%j.log"},
                                      frame_index));
    }

    /// Returns what to tell the user.
    std::string cancel() const {
        std::vector<std::string> words = ids_of(jobs_);
        if (words.empty()) return "";
        words.insert(words.begin(), "scancel");
        const SlurmReply reply = run_slurm_command(words, jobs_.cluster);
        std::ranges::for_each(reply.lines, listener_);
        return (reply.status == 0 ? "\nscrim farm: these jobs are cancelled: "
                                  : "\nscrim farm: scancel failed, so these jobs may still run: ") +
               named_in_message(jobs_);
    }

private:
    /// Returns the job's id.
    std::string submit(const std::string& step, const std::string& structure,
                       const std::vector<std::string>& usual_flags, int argument) {
        std::vector<std::string> words{"sbatch", "--parsable", "--job-name=scrim-" + step,
                                       "--chdir=" + job_.folder};
        // The last flag wins: the user's over the usual ones, and the job's structure over both.
        for (const std::vector<std::string>& flags : {usual_flags, flags_, {structure}})
            words.insert(words.end(), flags.begin(), flags.end());
        // A job can depend only on jobs of its own cluster.
        if (!jobs_.cluster.empty()) words.push_back("--clusters=" + jobs_.cluster);
        words.insert(words.end(), {job_.folder + "/" + step + ".sh", std::to_string(argument)});
        for (int seconds = 1;; ++seconds) {
            const SlurmReply reply = run_slurm_command(words, "");
            if (std::string id = take_id(reply); !id.empty()) return id;
            if (!reply.was_not_delivered() || seconds > 5) throw refusal(reply);
            sleep_for_seconds(seconds);
        }
    }

    /// From the line ID or ID;CLUSTER. A site may print others.
    std::string take_id(const SlurmReply& reply) {
        std::string id;
        for (const std::string& line : reply.lines) {
            const std::vector<std::string_view> parts = split(line, ";");
            if (reply.status == 0 && !parts.empty() && parse_integer(parts[0])) {
                id = parts[0];
                if (parts.size() > 1) jobs_.cluster = trimmed(parts[1]);
            } else if (said_.insert(line).second) {
                listener_(line);
            }
        }
        return id;
    }

    std::runtime_error refusal(const SlurmReply& reply) const {
        std::string cause = "refused the job";
        if (!jobs_.merges.empty())
            cause += " after " + counted(jobs_.merges.size(), "frame") +
                     "; if a limit is the cause, submit fewer --frames at a time";
        if (reply.is_transient()) cause = "got no answer; see with squeue whether it queued a job";
        if (reply.status == 0) cause = "gave no job id";
        if (reply.is_missing())
            cause = "is missing; without Slurm, --openjd writes a template for other farms";
        return std::runtime_error("scrim farm: sbatch " + cause);
    }

    const FarmJob& job_;
    const std::vector<std::string>& flags_;
    const SlurmListener& listener_;
    SlurmJobs jobs_;
    std::set<std::string> said_;
};

/// A line of the queue is an id, which for an array goes on with _ and its tasks, and a state.
bool has_live_job(const SlurmReply& queue, const std::set<std::string>& ids) {
    static const std::set<std::string_view> ended{"BOOT_FAIL",     "CANCELLED", "COMPLETED",
                                                  "DEADLINE",      "FAILED",    "NODE_FAIL",
                                                  "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"};
    return std::ranges::any_of(queue.lines, [&](std::string_view line) {
        const std::string_view id = take_word(line);
        return ids.contains(std::string(id.substr(0, id.find('_')))) &&
               !ended.contains(take_word(line));
    });
}

}  // namespace

void wait_for_jobs(const SlurmJobs& jobs, const SlurmListener& listener) {
    // A controller that restarts has about half an hour.
    constexpr int most_transient_failures = 75, most_other_failures = 3;
    const std::vector<std::string> listed = ids_of(jobs);
    const std::set<std::string> ids(listed.begin(), listed.end());
    for (int seconds = 1, failures = 0;; seconds = std::min(seconds + 1, 30)) {
        // By default squeue leaves out some states, such as that of a held requeue.
        const SlurmReply queue = run_slurm_command(
            {"squeue", "--me", "--all", "--noheader", "--states=all", "--format=%i %T"},
            jobs.cluster);
        if (queue.status == 0 && !has_live_job(queue, ids)) return;
        failures = queue.status == 0 ? 0 : failures + 1;
        if (failures == 1) std::ranges::for_each(queue.lines, listener);
        if (queue.is_missing() ||
            failures >= (queue.is_transient() ? most_transient_failures : most_other_failures))
            throw std::runtime_error("scrim farm: squeue fails, so these jobs go on unwatched: " +
                                     named_in_message(jobs));
        sleep_for_seconds(seconds);
    }
}

SlurmJobs submit_to_slurm(const FarmJob& job, std::vector<std::string> sbatch_flags,
                          const SlurmListener& listener, const std::function<bool()>& should_stop) {
    drop_conflicting_flags(sbatch_flags, listener);
    const int limit = array_limit(clusters_asked_for(sbatch_flags));
    const int task_count = int(job.frames.size()) * job.shards;
    Submitter submitter(job, sbatch_flags, listener);
    try {
        std::vector<std::string> tasks;
        for (int task = 0; task < task_count; ++task) {
            if (should_stop()) throw std::runtime_error("scrim farm: stopped while submitting");
            if (task % limit == 0) submitter.render(task, std::min(limit, task_count - task));
            tasks.push_back(submitter.jobs().arrays.back() + "_" + std::to_string(task % limit));
            if (std::ssize(tasks) == job.shards)
                submitter.merge(task / job.shards, std::exchange(tasks, {}));
        }
    } catch (const std::runtime_error& error) {
        throw std::runtime_error(error.what() + submitter.cancel());
    }
    return submitter.jobs();
}

}  // namespace scrim
