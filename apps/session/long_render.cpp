#include "apps/session/long_render.h"

#include <iostream>

#include "apps/cli/stop_signals.h"
#include "apps/session/checkpoint.h"
#include "apps/session/shard_file.h"
#include "core/runtime/stopwatch.h"

namespace scrim {
namespace {

std::string shard_fingerprint(Fingerprint fingerprint, const SamplerSettings& sampler) {
    for (const int count : sampler.earlier_counts)
        fingerprint.add("--spp=" + std::to_string(count) + " before more were added");
    fingerprint.add("--spp=" + std::to_string(sampler.samples_per_pixel));
    return fingerprint.text();
}

/// Returns whether the render came to its end, or to that of its time.
bool run_with_checkpoints(FrameRender& render, const LongRenderOptions& options,
                          const Stopwatch& clock, const std::function<void()>& save) {
    const auto is_out_of_time = [&] {
        return render.has_whole_picture() &&
               clock.seconds() >= options.time_limit.value_or(infinity);
    };
    for (;;) {
        const Stopwatch since_saving;
        std::atomic<bool> has_begun = false;  // However short the interval, each run takes a tile.
        const bool is_finished = render.run([&] {
            return StopSignals::received() != 0 || is_out_of_time() ||
                   (has_begun.exchange(true) &&
                    since_saving.seconds() >= options.checkpoint_interval.value_or(infinity));
        });
        if (is_finished || is_out_of_time()) return true;
        if (StopSignals::received() != 0) return false;
        try {
            save();
        } catch (const std::runtime_error& error) {
            std::cerr << error.what() << '\n';  // There may be room again by the end.
        }
    }
}

}  // namespace

void add_long_render_flags(Flags& flags, LongRenderOptions& options) {
    flags.number("--time", "SECONDS", options.time_limit,
                 "Stop after this long; --spp is then a limit");
    flags.number("--checkpoint", "SECONDS", options.checkpoint_interval,
                 "Save a checkpoint beside the output this often, and at the end");
    flags.flag("--resume", options.resumes,
               "Go on from the checkpoint if there is one; a higher --spp adds samples");
    flags.text("--shard", "I/N", options.shard, "Render part I of N, from 0, for `scrim merge`");
}

void check_long_render(const LongRenderOptions& options, const SceneOptions& scene) {
    for (const auto& [flag, seconds] :
         {std::pair("--time", options.time_limit), {"--checkpoint", options.checkpoint_interval}}) {
        if (seconds && !(*seconds > 0))
            throw InputError({flag}, "expected a number of seconds above 0");
    }
    if (options.shard.empty()) return;
    if (options.time_limit)
        throw InputError({"--time"}, "shards must all reach the same samples; give --spp");
    if (parse_shard(options.shard).count > 1 && scene.noise)
        throw InputError({"--noise"},
                         "it is judged against the whole frame, which a shard lacks; give --spp");
}

void render_for(
    const std::string& output, const LongRenderOptions& options, const SceneOptions& scene,
    Shot& shot, RenderObserver observer,
    const std::function<void(const LongRenderResult&, const std::string& fingerprint)>& write) {
    SamplerSettings& sampler = shot.sensor.sampler;
    const Stopwatch clock;
    Fingerprint frame_fingerprint(scene, shot.input_files);
    if (options.time_limit) {
        frame_fingerprint.add("--time");
        sampler.is_timed = true;
        if (!shot.settings.preview)
            sampler.samples_per_pixel =
                scene.samples_per_pixel.value_or(SamplerSettings::usual_limit);
        if (const auto report = observer.on_progress)
            observer.on_progress = [&, report](double share) {
                report(std::clamp(clock.seconds() / *options.time_limit, share, 1.0));
            };
    }
    const bool is_shard = !options.shard.empty();
    if (is_shard || options.checkpoint_interval)
        frame_fingerprint.text();  // Before anyone edits a file.
    Fingerprint own_fingerprint = frame_fingerprint;
    if (is_shard) own_fingerprint.add("--shard=" + options.shard);
    Checkpoint checkpoint(output, own_fingerprint);
    if (options.resumes) checkpoint.open(sampler);

    FrameRender render(shot, observer, is_shard ? parse_shard(options.shard) : FrameShard{});
    checkpoint.restore(render);
    // A frame that was finished once has a checkpoint because someone wanted it kept.
    const bool was_finished =
        !sampler.earlier_counts.empty() || render.samples_reached() >= sampler.samples_per_pixel;
    const StopSignals signals;
    const auto save = [&] { checkpoint.save(render, sampler); };
    const bool is_stopped = !run_with_checkpoints(render, options, clock, save);
    const bool keeps_checkpoint = is_stopped || was_finished || options.checkpoint_interval;
    std::exception_ptr failure;
    try {
        if (keeps_checkpoint) save();
    } catch (const std::runtime_error&) {
        if (is_stopped) throw;
        failure =
            std::current_exception();  // A finished picture is worth more than its checkpoint.
    }
    const int samples_reached = render.samples_reached();
    write({std::move(render).result(), is_stopped, samples_reached},
          is_shard ? shard_fingerprint(frame_fingerprint, sampler) : "");
    if (failure) std::rethrow_exception(failure);
    if (!keeps_checkpoint) checkpoint.remove();
}

}  // namespace scrim
