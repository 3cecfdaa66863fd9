#include <iostream>

#include "apps/cli/command.h"
#include "apps/cli/frames.h"
#include "apps/cli/live_display.h"
#include "apps/cli/long_render.h"
#include "apps/cli/open_session.h"
#include "apps/cli/print_path_log.h"
#include "apps/cli/program_context.h"
#include "apps/cli/progress.h"
#include "apps/cli/shared_flags.h"
#include "apps/cli/stats.h"
#include "apps/cli/stop_signals.h"
#include "apps/output/image_output.h"
#include "apps/session/checkpoint.h"
#include "core/io/frame_name.h"
#include "core/io/text.h"

namespace scrim {
namespace {

constexpr double seconds_between_previews = 2;

struct RenderOptions {
    SceneOptions scene;
    ViewOptions view;
    CheckpointOptions checkpoints;
    std::string progress_style;
    std::string output;
    std::string preview;
    std::string stats;
    std::string frames;
    std::string mitsuba_variant;
    std::optional<int> display_port;
    std::optional<std::array<int, 2>> replayed;
    bool displays = false;
    bool is_quiet = false;
    bool is_verbose = false;
};

std::array<int, 2> parse_pixel(const std::string& text) {
    const std::vector<std::string_view> words = split(text, ",");
    std::array<int, 2> pixel{};
    for (size_t axis = 0; axis < pixel.size(); ++axis) {
        const int64_t place =
            words.size() == pixel.size() ? parse_integer(words[axis]).value_or(-1) : -1;
        if (place < 0 || place > std::numeric_limits<int>::max())
            throw InputError({"--replay"},
                             "expected a pixel such as 320,240, not " + in_quotes(text));
        pixel[axis] = int(place);
    }
    return pixel;
}

void add_render_flags(Flags& flags, RenderOptions& options) {
    flags.argument("scene", options.scene.path, "A scene in Mitsuba's XML");
    flags.text("-o,--output", "FILE", options.output,
               "An .exr, .png, .jpg or .tif; by default the scene's name with .exr");
    add_scene_flags(flags, options.scene);
    flags.text("--frames", "RANGE", options.frames,
               "Such as 1001-1100 or 1-99x2. #### or %04d in file names is the frame");
    add_setting_flag(flags, options.scene, "--time");
    flags.number("--checkpoint", "SECONDS", options.checkpoints.interval,
                 "Save a checkpoint beside the output this often, and at the end");
    flags.flag("--resume", options.checkpoints.resumes,
               "Go on from the checkpoint if there is one; a higher --spp adds samples");
    for (const char* flag : {"--shard", "--float", "--denoise"})
        add_setting_flag(flags, options.scene, flag);
    flags.text("--preview", "FILE", options.preview,
               "Also keep this image up to date while rendering");
    flags.flag("--display", options.displays, "Show the render in a tev viewer on this machine");
    flags.count("--display-port", options.display_port,
                "The same, where tev does not listen on 14158", 1, 65535);
    add_view_flags(flags, options.view);
    flags.text("--stats", "FILE", options.stats, "Write times and counts as JSON");
    flags.add({"--replay", "X,Y",
               "Write nothing, and print that pixel's brightest sample, vertex by vertex",
               [&](const std::string& text) { options.replayed = parse_pixel(text); }});
    flags.text("--progress", "STYLE", options.progress_style,
               "Print lines that a farm reads: alfred, tractor or openjd");
    flags.flag("-q,--quiet", options.is_quiet, "Print only warnings and errors");
    flags.flag("-v,--verbose", options.is_verbose, "Also print what `scrim check` would");
    flags.text("-m,--mode", "NAME", options.mitsuba_variant,
               "Mitsuba's variant; accepted and ignored");
}

std::string usual_extension(const RenderOptions& options) {
    const std::optional<Shard>& shard = options.scene.render.shard;
    return shard ? ".shard" + std::to_string(shard->index) + ".exr" : ".exr";
}

std::string output_path(const RenderOptions& options) {
    return options.output.empty() ? with_extension(options.scene.path, usual_extension(options))
                                  : options.output;
}

bool writes_exr(const RenderOptions& options) {
    return extension_of(output_path(options)) == ".exr" || extension_of(options.preview) == ".exr";
}

void check_outputs(const RenderOptions& options, const SceneInfo& info) {
    check_names_differ({output_path(options), options.preview, options.stats}, info.input_files,
                       "the scene");
    check_image_output(output_path(options));
    if (!options.preview.empty()) check_image_output(options.preview);
    if (!options.stats.empty()) check_writable(options.stats);
    if (options.scene.render.float_output && !writes_exr(options))
        std::cerr
            << "--float: warning: only an .exr can hold 32-bit colour, and none is asked for\n";
}

/// Layers that no output can hold are an error in flags. In a scene they only must not stop a quick
/// look.
void drop_unwritable_layers(const RenderOptions& options, Session& session) {
    const std::string output = output_path(options);
    RenderSettings& settings = session.settings();
    if (!session.info().has_aovs || writes_exr(options)) return;
    if (!settings.aovs.empty() || !settings.paths.empty() || settings.strict)
        throw InputError(
            {output}, "only an .exr can hold layers; write one, and use --preview for this file");
    std::cerr << output
              << ": warning: only an .exr can hold the scene's layers, so they are left out\n";
    settings.beauty_only = true;
    session.commit();
}

/// One frame, from a session that is committed to the files that are written.
class FrameJob {
public:
    FrameJob(const Context& context, const RenderOptions& options, Session session)
        : context_(context), options_(options), session_(std::move(session)) {
        check_outputs(options, session_.info());
        drop_unwritable_layers(options, session_);
        session_.trim();
        apply_view_flags(context, options.view, {output_, options.preview},
                         output_settings_.display);
        if (options.is_verbose) std::cerr << summary_of(session_.info());
    }

    void run(double load_seconds) {
        if (options_.checkpoints.resumes && !options_.is_quiet)
            std::cerr << output_
                      << (has_checkpoint(output_)
                              ? ": going on from its checkpoint\n"
                              : ": it has no checkpoint, so it starts afresh\n");
        if (options_.displays || options_.display_port)
            display_.emplace(output_, session_.info().crop,
                             options_.display_port.value_or(LiveDisplay::usual_port));
        const Stopwatch rendering;
        render_with_checkpoints(session_, output_, options_.checkpoints, observer(),
                                [&](bool is_finished) {
                                    const double render_seconds = rendering.seconds();
                                    progress_.reset();
                                    write_outputs(is_finished);
                                    report(is_finished, load_seconds, render_seconds);
                                });
    }

private:
    Observer observer() {
        Observer observer;
        if (display_) observer.on_tile = [this](const Image& tile) { display_->show(tile); };
        if (!options_.is_quiet || !options_.progress_style.empty()) {
            progress_.emplace(options_.progress_style);
            observer.on_progress = [this](double fraction) { progress_->update(fraction); };
        }
        since_preview_ = {};
        if (!options_.preview.empty()) observer.on_pass = [this] { update_preview(); };
        return observer;
    }

    void update_preview() {
        if (since_preview_.seconds() < seconds_between_previews) return;
        try {
            write(options_.preview);
        } catch (const std::runtime_error& error) {
            std::cerr << error.what() << '\n';  // Not worth losing the render for.
        }
        since_preview_ = {};
    }

    void write(const std::string& path) const {
        write_image(context_, path,
                    extension_of(path) == ".exr" ? session_.image() : session_.beauty(),
                    output_settings_);
    }

    void write_outputs(bool is_finished) {
        std::optional<Image> denoised;
        if (options_.scene.render.denoise && is_finished) denoised = session_.image();
        if (denoised && display_) display_->show(*denoised);
        for (const std::string& path : {output_, options_.preview}) {
            if (!path.empty())
                denoised ? write_image(context_, path, *denoised, output_settings_) : write(path);
        }
    }

    void report(bool is_finished, double load_seconds, double render_seconds) const {
        const RenderStats stats = session_.stats();
        if (!options_.stats.empty()) {
            write_stats(options_.stats,
                        {load_seconds, render_seconds, stats.samples, stats.rays,
                         stats.invalid_samples, context_.threads(), stats.albedo_above_one});
        }
        std::cerr << messages_of(stats.warnings);
        if (!is_finished) {
            std::cerr << output_ << ": stopped at " << stats.spp_reached
                      << " samples a pixel; add --resume to go on\n";
        } else if (!options_.is_quiet) {
            std::cerr << "Rendered " << output_ << " in " << format_duration(render_seconds)
                      << '\n';
        }
    }

    const Context& context_;
    const RenderOptions& options_;
    Session session_;
    std::string output_ = output_path(options_);
    OutputSettings output_settings_ = session_.info().output;
    std::optional<LiveDisplay> display_;
    std::optional<Progress> progress_;
    Stopwatch since_preview_;
};

ExitStatus load_and_render(const Context& context, const RenderOptions& options) {
    const Stopwatch loading;
    std::optional<Session> session = open_session(context, options.scene, options.is_verbose);
    if (!session) return ExitStatus::bad_input;
    if (options.replayed) {
        print_path_log(session->replay((*options.replayed)[0], (*options.replayed)[1]), std::cout);
        return ExitStatus::done;
    }
    FrameJob job(context, options, std::move(*session));
    job.run(loading.seconds());
    return StopSignals::received() != 0 ? after_signal(StopSignals::received()) : ExitStatus::done;
}

void check_render_options(const RenderOptions& options) {
    const RenderSettings& settings = options.scene.render;
    check_checkpoint_interval(options.checkpoints.interval);
    check_settings(settings);
    if (options.replayed && (options.checkpoints.resumes || settings.time_limit || settings.shard))
        throw InputError(
            {"--replay"},
            "it repeats a whole render from its start, so it takes no --resume, --time or --shard");
    if (!settings.shard) return;
    if (extension_of(output_path(options)) != ".exr")
        throw InputError({options.output},
                         "a shard is an .exr; `scrim merge` writes the other formats");
    if (!options.preview.empty())
        throw InputError({"--preview"}, "it needs the whole frame, which a shard lacks");
}

RenderOptions for_frame(RenderOptions options, std::optional<int> frame) {
    if (!frame) return options;
    options.scene.load.frame = frame;
    if (options.output.empty())
        options.output = with_extension(options.scene.path, ".####" + usual_extension(options));
    for (std::string* path : {&options.output, &options.preview, &options.stats})
        *path = with_frame_number(*path, *frame);
    return options;
}

/// An output alone may be of an older scene. A later frame's checkpoint shows that a run passed it.
std::vector<std::optional<int>> frames_left(const RenderOptions& options,
                                            std::vector<std::optional<int>> frames) {
    if (!options.checkpoints.resumes) return frames;
    const auto output_of = [&](std::optional<int> frame) {
        return output_path(for_frame(options, frame));
    };
    const auto first_left = std::ranges::find_if_not(frames, is_finished_output, output_of);
    if (first_left == frames.end() || !has_checkpoint(output_of(*first_left))) return frames;
    if (first_left != frames.begin())
        std::cerr << output_of(*first_left)
                  << ": note: the frames before it are finished, and stay as they are\n";
    return {first_left, frames.end()};
}

/// A frame that cannot be loaded does not stop the others.
ExitStatus run_render(const RenderOptions& options) {
    check_render_options(options);
    const std::vector<std::optional<int>> frames = parse_frames(options.frames);
    for (const std::string& path : {options.output, options.stats})
        check_frame_names(path, frames.size());
    const ProgramContext context(options.scene.context);
    ExitStatus worst = ExitStatus::done;
    for (const std::optional<int> frame : frames_left(options, frames)) {
        const ExitStatus status = load_and_render(context, for_frame(options, frame));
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
