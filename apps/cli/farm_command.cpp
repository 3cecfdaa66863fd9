#include <filesystem>
#include <iostream>

#include "apps/cli/command.h"
#include "apps/cli/frames.h"
#include "apps/cli/open_session.h"
#include "apps/cli/program_context.h"
#include "apps/cli/shared_flags.h"
#include "apps/farm/job.h"
#include "apps/output/image_output.h"
#include "core/io/file.h"
#include "core/io/frame_name.h"
#include "core/io/text.h"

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
                .shards = options.shards.value_or(1)};
    job.scene.path = absolute(options.scene.path);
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

/// A mistake should show here, and not in a hundred logs.
bool first_frame_loads(const FarmJob& job) {
    SceneOptions scene = job.scene;
    scene.load.frame = job.frames[0];
    const ProgramContext context(scene.context);
    const std::optional<Session> session = open_session(context, scene, false);
    if (session)
        check_names_differ({job.output_of(scene.load.frame)}, session->info().input_files,
                           "the scene");
    check_image_output(job.output_of(scene.load.frame));
    return session.has_value();
}

ExitStatus submit(const FarmJob& job, const FarmOptions& options) {
    const SlurmJobs jobs = submit_to_slurm(job, options.sbatch_flags);
    std::cout << "Submitted " << job.frames.size() * job.shards << " tasks as job "
              << join(jobs.arrays) << "; their logs go to " << job.folder << std::endl;
    if (!options.waits) return ExitStatus::done;
    wait_for_jobs(jobs.merges);
    ExitStatus status = ExitStatus::done;
    for (const std::optional<int> frame : job.frames) {
        if (job.is_finished(frame)) continue;
        std::cerr << job.output_of(frame) << ": it was not rendered; the logs in " << job.folder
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
    std::erase_if(job.frames, [&](std::optional<int> frame) { return job.is_finished(frame); });
    if (job.frames.empty()) {
        std::cout << "Every frame is finished; delete those that should be rendered again\n";
        return ExitStatus::done;
    }
    if (!first_frame_loads(job)) return ExitStatus::bad_input;
    std::filesystem::create_directory(job.folder);
    if (options.job_template.empty()) return submit(job, options);

    check_names_differ({options.job_template}, {options.scene.path}, "the job");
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
