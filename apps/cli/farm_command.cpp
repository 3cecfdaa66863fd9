#include <filesystem>
#include <iostream>

#include "apps/cli/command.h"
#include "apps/cli/frames.h"
#include "apps/cli/open_session.h"
#include "apps/cli/program_context.h"
#include "apps/cli/shared_flags.h"
#include "apps/farm/job.h"
#include "apps/output/image_output.h"
#include "apps/session/checkpoint.h"
#include "apps/session/fingerprint.h"
#include "apps/session/finished_frame.h"
#include "apps/session/setting_text.h"
#include "core/io/file.h"
#include "core/io/frame_name.h"
#include "core/io/text.h"
#include "scene/formats/environment.h"

namespace scrim {
namespace {

struct FarmOptions {
    SceneOptions scene;
    std::string output, frames, job_template;
    std::optional<int> shards;
    std::optional<float> checkpoint_interval;
    std::vector<std::string> sbatch_flags;
    bool waits = false;
};

void add_farm_flags(Flags& flags, FarmOptions& options) {
    flags.argument("scene", options.scene.path, "A scene that every node can read");
    flags.text("-o,--output", "FILE", options.output, "By default the scene's name with .exr");
    flags.text("--frames", "RANGE", options.frames,
               "Such as 1001-1100; finished frames are skipped");
    flags.count("--shards", options.shards, "Tasks for each frame; by default 1", 1, 4096);
    flags.flag("--wait", options.waits, "Return when every frame is done or has failed");
    flags.repeated("--sbatch", "FLAG", options.sbatch_flags,
                   "One for Slurm, as in --sbatch=--mem=8G");
    flags.text("--openjd", "FILE", options.job_template,
               "Write an Open Job Description template, and submit nothing");
    flags.number("--checkpoint", "SECONDS", options.checkpoint_interval,
                 "How often a task saves; by default 300");
    add_setting_flag(flags, options.scene, "--float");
    add_scene_flags(flags, options.scene);
}

FarmJob job_for(const FarmOptions& options) {
    using std::filesystem::absolute;
    FarmJob job{.scene = options.scene,
                .frames = parse_frames(options.frames),
                .shards = options.shards.value_or(1),
                .environment = job_environment()};
    job.scene.path = absolute(options.scene.path);
    for (std::string& folder : job.scene.load.search_folders) folder = absolute(folder);
    if (std::string& lighting = job.scene.load.environment; names_image(lighting))
        lighting = absolute(lighting);
    job.output = options.output.empty()
                     ? with_extension(job.scene.path, job.has_frames() ? ".####.exr" : ".exr")
                     : absolute(options.output).string();
    check_frame_names(options.output, job.frames.size());
    job.folder = job.output_of(job.frames[0]) + ".farm";
    const float interval = options.checkpoint_interval.value_or(300);
    check_checkpoint_interval(interval);
    RenderSettings of_a_task = job.scene.render;
    of_a_task.shard = Shard{0, job.shards};
    check_settings(of_a_task);
    job.render_flags = {"--checkpoint=" + format_number(interval)};
    if (job.scene.render.float_output) job.render_flags.emplace_back("--float");
    return job;
}

std::vector<std::string> checkpoints_of(const FarmJob& job, std::optional<int> frame) {
    std::vector<std::string> paths =
        job.shard_files({std::identity(), std::to_string(frame.value_or(0))});
    std::ranges::transform(paths, paths.begin(), checkpoint_beside);
    return paths;
}

bool is_there(const std::string& path) { return FileStamp::of(path).bytes >= 0; }

/// A task would refuse a checkpoint of other settings. A merge would refuse shards of which only
/// some had samples added.
void clear_way_for_tasks(const FarmJob& job, std::optional<int> frame, const Session& session) {
    const std::vector<std::string> paths = checkpoints_of(job, frame);
    std::vector<std::vector<int>> earlier_counts(job.shards);
    for (int index = 0; index < job.shards; ++index) {
        if (!is_there(paths[index])) continue;
        try {
            const std::string shard = "--shard=" + text_of(Shard{index, job.shards}) + "\n";
            earlier_counts[index] =
                CheckpointReader(paths[index], session.fingerprint() + shard, session.info().spp)
                    .earlier_counts();
        } catch (const InputError&) {
            std::cerr << set_checkpoint_aside(paths[index]);
        }
    }
    if (std::ranges::count(earlier_counts, earlier_counts[0]) == job.shards) return;
    for (int index = 0; index < job.shards; ++index) {
        if (!earlier_counts[index].empty()) std::cerr << set_checkpoint_aside(paths[index]);
    }
}

/// A mistake should show here, and not in a hundred logs.
void check_first_frame(const FarmJob& job, std::optional<int> frame, const Session& session) {
    const std::string output = job.output_of(frame);
    std::cerr << messages_of(session.diagnostics());
    check_names_differ({output}, session.info().input_files, "the scene");
    check_image_output(output);
    if (extension_of(output) == ".exr") return;
    Diagnostics warnings;
    if (session.info().has_aovs)
        warnings.warn({output}, "only an .exr can hold layers, so they are left out");
    if (job.scene.render.float_output)
        warnings.warn({"--float"}, "only an .exr can hold 32-bit colour, and none is asked for");
    report_warnings(warnings, job.scene.render.strict);
}

/// Loads the first frame that is left, and those of which an earlier run has left something.
class FrameSurvey {
public:
    explicit FrameSurvey(const FarmJob& job) : job_(job), context_(job.scene.context) {}

    bool is_left(std::optional<int> frame, bool is_first) {
        const std::string output = job_.output_of(frame);
        const std::optional<std::string> marked = marked_fingerprint(output);
        if (marked && model_ &&
            is_fingerprint_like(*model_, *marked, frame.value_or(0), job_.scene.path))
            return false;
        if (!is_first && !is_there(output) &&
            std::ranges::none_of(checkpoints_of(job_, frame), is_there))
            return true;
        std::optional<Session> session = load(frame, is_first);
        if (!session) return true;
        const FrameStatus status =
            status_of_frame(context_, *session, output, session->info().output, job_.has_frames());
        std::cerr << status.message;
        if (status.is_finished) {
            if (marked) model_ = marked;
            return false;
        }
        if (is_first) check_first_frame(job_, frame, *session);
        clear_way_for_tasks(job_, frame, *session);
        return true;
    }

private:
    /// A later frame may be whole by the time that its task starts.
    std::optional<Session> load(std::optional<int> frame, bool must_load) const try {
        SceneOptions scene = job_.scene;
        scene.load.frame = frame;
        return commit_scene_file(context_, scene);
    } catch (const InputError& error) {
        if (!must_load) return std::nullopt;
        std::vector<Diagnostic> problems = error.diagnostics();
        std::erase_if(problems,
                      [](const Diagnostic& entry) { return entry.severity == Severity::note; });
        throw InputError(problems);
    }

    const FarmJob& job_;
    ProgramContext context_;
    std::optional<std::string> model_;  // The fingerprint of a frame that was loaded, and fits.
};

std::vector<std::optional<int>> frames_to_render(const FarmJob& job) {
    FrameSurvey survey(job);
    std::vector<std::optional<int>> left;
    for (const std::optional<int> frame : job.frames) {
        if (survey.is_left(frame, left.empty())) left.push_back(frame);
    }
    return left;
}

ExitStatus submit(const FarmJob& job, const FarmOptions& options) {
    const auto print = [](const std::string& line) { std::cerr << line << '\n'; };
    std::vector<FileStamp> outputs;
    outputs.reserve(job.frames.size());
    for (const std::optional<int> frame : job.frames)
        outputs.push_back(FileStamp::of(job.output_of(frame)));
    SlurmJobs jobs;
    try {
        const StopSignals signals;
        jobs = submit_to_slurm(job, options.sbatch_flags, print,
                               [] { return StopSignals::received() != 0; });
    } catch (const std::runtime_error& error) {
        if (StopSignals::received() == 0) throw;
        print(error.what());
        return unless_stopped(ExitStatus::could_not_finish);
    }
    std::cout << "Submitted " << job.frames.size() * job.shards << " tasks as job "
              << join(jobs.arrays) << (jobs.cluster.empty() ? "" : " on " + jobs.cluster)
              << "; their logs go to " << job.folder << std::endl;
    if (!options.waits || StopSignals::received() != 0) return unless_stopped(ExitStatus::done);
    wait_for_jobs(jobs, print);
    ExitStatus status = ExitStatus::done;
    for (const FileStamp& before : outputs) {
        if (!before.is_current() && is_there(before.path) && !has_checkpoint(before.path)) continue;
        std::cerr << before.path << ": it was not rendered; the logs in " << job.folder
                  << " say why\n";
        status = ExitStatus::could_not_finish;
    }
    return status;
}

ExitStatus run_farm(const FarmOptions& options) {
    if (!options.job_template.empty() && (options.waits || !options.sbatch_flags.empty()))
        throw InputError({options.waits ? "--wait" : "--sbatch"},
                         "it is for Slurm, and --openjd submits nothing");
    FarmJob job = job_for(options);
    check_names_differ({options.job_template}, {options.scene.path}, "the job");
    job.frames = frames_to_render(job);
    if (job.frames.empty()) {
        std::cout << "Every frame is finished; delete those that should be rendered again\n";
        if (is_there(options.job_template))
            std::cerr << options.job_template << ": warning: it is an earlier job's template\n";
        return ExitStatus::done;
    }
    std::filesystem::create_directory(job.folder);
    if (options.job_template.empty()) return submit(job, options);

    check_writable(options.job_template);
    job.scene.load.search_folders.push_back(
        std::filesystem::current_path());  // Tasks start elsewhere.
    write_file(options.job_template, open_job_description(job));
    return ExitStatus::done;
}

}  // namespace

Command farm_command() {
    return {"farm", "Render frames on Slurm, or describe the job for another farm.",
            "scrim farm shot.xml --frames 1001-1100 --shards 4 -t 16 -o out/beauty.####.exr",
            with_options(add_farm_flags, run_farm)};
}

}  // namespace scrim
