#include <iostream>

#include "apps/cli/command.h"
#include "apps/cli/frames.h"
#include "apps/cli/progress.h"
#include "apps/cli/stop_signals.h"
#include "apps/comp/color_layers.h"
#include "apps/output/denoiser.h"
#include "apps/output/image_output.h"
#include "apps/output/live_display.h"
#include "apps/output/stats.h"
#include "apps/session/checkpoint.h"
#include "apps/session/long_render.h"
#include "apps/session/open_scene.h"
#include "apps/session/shard_file.h"
#include "apps/session/threads.h"
#include "core/io/frame_name.h"
#include "integrator/frame/render.h"
#include "integrator/prelit/composite.h"

namespace scrim {
namespace {

constexpr double seconds_between_previews = 2;

struct RenderOptions {
    SceneOptions scene;
    ViewOptions view;
    LongRenderOptions long_render;
    std::string progress_style;
    std::string output;
    std::string preview;
    std::string stats;
    std::string frames;
    std::string mitsuba_variant;
    std::optional<int> display_port;
    bool displays = false;
    bool denoises = false;
    bool is_float = false;
    bool is_quiet = false;
    bool is_verbose = false;
};

void add_render_flags(Flags& flags, RenderOptions& options) {
    flags.argument("scene", options.scene.path, "A scene in Mitsuba's XML");
    flags.text("-o,--output", "FILE", options.output,
               "An .exr, .png, .jpg or .tif; by default the scene's name with .exr");
    add_scene_flags(flags, options.scene);
    flags.text("--frames", "RANGE", options.frames,
               "Such as 1001-1100 or 1-99x2. #### or %04d in file names is the frame");
    add_long_render_flags(flags, options.long_render);
    flags.flag("--float", options.is_float, "Write 32-bit colour to an EXR");
    flags.flag("--denoise", options.denoises,
               "Use Open Image Denoise; an EXR keeps the noisy beauty too");
    flags.text("--preview", "FILE", options.preview,
               "Also keep this image up to date while rendering");
    flags.flag("--display", options.displays, "Show the render in a tev viewer on this machine");
    flags.count("--display-port", options.display_port,
                "The same, where tev does not listen on 14158", 1, 65535);
    add_view_flags(flags, options.view);
    flags.text("--stats", "FILE", options.stats, "Write times and counts as JSON");
    flags.text("--progress", "STYLE", options.progress_style,
               "Print lines that a farm reads: alfred, tractor or openjd");
    flags.flag("-q,--quiet", options.is_quiet, "Print only warnings and errors");
    flags.flag("-v,--verbose", options.is_verbose, "Also print what `scrim check` would");
    flags.text("-m,--mode", "NAME", options.mitsuba_variant,
               "Mitsuba's variant; accepted and ignored");
}

std::string usual_extension(const RenderOptions& options) {
    if (options.long_render.shard.empty()) return ".exr";
    return ".shard" + std::to_string(parse_shard(options.long_render.shard).index) + ".exr";
}

std::string output_path(const RenderOptions& options) {
    return options.output.empty() ? with_extension(options.scene.path, usual_extension(options))
                                  : options.output;
}

bool writes_exr(const RenderOptions& options) {
    return extension_of(output_path(options)) == ".exr" || extension_of(options.preview) == ".exr";
}

void check_outputs(const RenderOptions& options, const Shot& shot) {
    check_names_differ({output_path(options), options.preview, options.stats}, shot.input_files,
                       "the scene");
    check_image_output(output_path(options));
    if (!options.preview.empty()) check_image_output(options.preview);
    if (!options.stats.empty()) check_writable(options.stats);
    if (options.is_float && !writes_exr(options))
        std::cerr
            << "--float: warning: only an .exr can hold 32-bit colour, and none is asked for\n";
}

/// Layers that no output can hold are an error in flags. In a scene they only must not stop a quick
/// look.
void drop_unwritable_layers(const RenderOptions& options, Shot& shot) {
    const std::string output = output_path(options);
    if (shot.settings.layers.empty() || writes_exr(options)) return;
    if (!options.scene.layers.empty() || !options.scene.paths.empty() || options.scene.is_strict)
        throw InputError(
            {output}, "only an .exr can hold layers; write one, and use --preview for this file");
    std::cerr << output
              << ": warning: only an .exr can hold the scene's layers, so they are left out\n";
    shot.settings.layers = {};
}

RenderObserver observer_for(const Shot& shot, const RenderOptions& options, LiveDisplay* display,
                            std::optional<Progress>& progress) {
    RenderObserver observer;
    if (display != nullptr)
        observer.on_tile = [=](const Film& film, const Window& tile) { display->show(film, tile); };
    if (!options.is_quiet || !options.progress_style.empty()) {
        progress.emplace(options.progress_style);
        observer.on_progress = [&](double share_done) { progress->update(share_done); };
    }
    observer.between_passes = [&, since_preview = Stopwatch()](const Film& film) mutable {
        if (options.preview.empty() || since_preview.seconds() < seconds_between_previews) return;
        try {
            write_image(options.preview, film, shot);
        } catch (const std::runtime_error& error) {
            std::cerr << error.what() << '\n';  // Not worth losing the render for.
        }
        since_preview = {};
    };
    return observer;
}

void write_outputs(const RenderOptions& options, const Film& film, const Shot& shot,
                   const Denoiser* denoiser, LiveDisplay* display) {
    std::optional<Image> denoised;
    if (denoiser != nullptr) denoised = denoiser->denoised(develop_all(film, shot));
    if (denoised && display != nullptr) display->show(beauty_of(*denoised, false));
    for (const std::string& path : {output_path(options), options.preview}) {
        if (path.empty()) continue;
        denoised ? write_image(path, *denoised, shot.sensor.film) : write_image(path, film, shot);
    }
}

void warn_about_albedo(double too_bright, const std::string& scene) {
    if (const long percent = std::lround(100 * too_bright); percent > 0) {
        std::cerr
            << scene << ": warning: the albedo is above 1 in " << percent
            << "% of the stand-ins' pixels; is a real light missing, or too weak for the plate?\n";
    }
}

void report_render(const RenderOptions& options, const Shot& shot, const LongRenderResult& result,
                   double load_seconds, double render_seconds) {
    const RenderCounts& counts = result.counts;
    std::optional<double> too_bright;
    if (shot.scene.traits().is_proxy) too_bright = share_of_albedo_above_one(result.film);
    if (!options.stats.empty()) {
        write_stats(options.stats, {load_seconds, render_seconds, counts.samples, counts.rays,
                                    counts.invalid_samples, thread_count(), too_bright});
    }
    std::cerr << warnings_about(counts, options.scene.path);
    warn_about_albedo(too_bright.value_or(0), options.scene.path);
    if (result.is_stopped) {
        std::cerr << output_path(options) << ": stopped at " << result.samples_reached
                  << " samples a pixel; add --resume to go on\n";
    } else if (!options.is_quiet) {
        std::cerr << "Rendered " << output_path(options) << " in "
                  << format_duration(render_seconds) << '\n';
    }
}

ExitStatus load_and_render(const RenderOptions& options) {
    const Stopwatch loading;
    std::optional<Shot> shot = open_scene(options.scene, options.is_verbose);
    if (!shot) return ExitStatus::bad_input;
    check_outputs(options, *shot);
    drop_unwritable_layers(options, *shot);
    const auto denoiser = options.denoises ? std::make_unique<Denoiser>(*shot) : nullptr;
    apply_view_flags(options.view, {output_path(options), options.preview},
                     shot->sensor.film.display);
    if (options.is_float) shot->sensor.film.precision = Precision::single;
    if (options.is_verbose) std::cerr << summary_of(*shot);
    const double load_seconds = loading.seconds();
    if (options.long_render.resumes && !options.is_quiet)
        std::cerr << output_path(options)
                  << (Checkpoint::is_beside(output_path(options))
                          ? ": going on from its checkpoint\n"
                          : ": it has no checkpoint, so it starts afresh\n");

    std::unique_ptr<LiveDisplay> display;
    if (options.displays || options.display_port) {
        display =
            std::make_unique<LiveDisplay>(output_path(options), shot->sensor.film.crop,
                                          options.display_port.value_or(LiveDisplay::usual_port));
    }
    const Stopwatch rendering;
    std::optional<Progress> progress;
    const auto write = [&](const LongRenderResult& result, const std::string& fingerprint) {
        const double render_seconds = rendering.seconds();
        progress.reset();
        if (result.is_stopped || options.long_render.time_limit)
            shot->sensor.sampler.samples_per_pixel = result.samples_reached;  // For the header.
        if (const std::string& shard = options.long_render.shard; !shard.empty()) {
            write_shard(output_path(options), result.film, *shot, parse_shard(shard), fingerprint,
                        !result.is_stopped);
        } else {
            write_outputs(options, result.film, *shot, result.is_stopped ? nullptr : denoiser.get(),
                          display.get());
        }
        report_render(options, *shot, result, load_seconds, render_seconds);
    };
    render_for(output_path(options), options.long_render, options.scene, *shot,
               observer_for(*shot, options, display.get(), progress), write);
    return StopSignals::received() != 0 ? after_signal(StopSignals::received()) : ExitStatus::done;
}

void check_shard_outputs(const RenderOptions& options) {
    if (options.long_render.shard.empty()) return;
    if (extension_of(output_path(options)) != ".exr")
        throw InputError({options.output},
                         "a shard is an .exr; `scrim merge` writes the other formats");
    if (options.denoises || !options.preview.empty())
        throw InputError({options.denoises ? "--denoise" : "--preview"},
                         "it needs the whole frame, which a shard lacks");
}

RenderOptions for_frame(RenderOptions options, std::optional<int> frame) {
    if (!frame) return options;
    options.scene.frame = frame;
    if (options.output.empty())
        options.output = with_extension(options.scene.path, ".####" + usual_extension(options));
    for (std::string* path : {&options.output, &options.preview, &options.stats})
        *path = with_frame_number(*path, *frame);
    return options;
}

/// An output alone may be of an older scene. A later frame's checkpoint shows that a run passed it.
std::vector<std::optional<int>> frames_left(const RenderOptions& options,
                                            std::vector<std::optional<int>> frames) {
    if (!options.long_render.resumes) return frames;
    const auto output_of = [&](std::optional<int> frame) {
        return output_path(for_frame(options, frame));
    };
    const auto first_left = std::ranges::find_if_not(frames, Checkpoint::is_done_with, output_of);
    if (first_left == frames.end() || !Checkpoint::is_beside(output_of(*first_left))) return frames;
    if (first_left != frames.begin())
        std::cerr << output_of(*first_left)
                  << ": note: the frames before it are finished, and stay as they are\n";
    return {first_left, frames.end()};
}

/// A frame that cannot be loaded does not stop the others.
ExitStatus run_render(const RenderOptions& options) {
    check_long_render(options.long_render, options.scene);
    check_shard_outputs(options);
    const std::vector<std::optional<int>> frames = parse_frames(options.frames);
    for (const std::string& path : {options.output, options.stats})
        check_frame_names(path, frames.size());
    ExitStatus worst = ExitStatus::done;
    for (const std::optional<int> frame : frames_left(options, frames)) {
        const ExitStatus status = on_threads(
            options.scene.threads, [&] { return load_and_render(for_frame(options, frame)); });
        if (StopSignals::received() != 0) return status;
        if (status != ExitStatus::done && frame)
            std::cerr << options.scene.path << ": frame " << *frame << " was not rendered\n";
        worst = std::max(worst, status);
    }
    return worst;
}

}  // namespace

Command render_command() {
    return {"render", "Render a scene. Flags win over what it says.",
            "scrim render scene.xml -o beauty.exr --preview beauty.png --spp 256 --res 1280x720",
            with_options(add_render_flags, run_render)};
}

}  // namespace scrim
