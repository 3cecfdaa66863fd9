#include "apps/cli/attempt.h"
#include "apps/cli/frame_job.h"
#include "apps/cli/frames.h"
#include "apps/cli/open_session.h"
#include "apps/cli/print_path_log.h"
#include "apps/cli/program_context.h"
#include "apps/session/checkpoint.h"
#include "core/io/frame_name.h"
#include "core/io/text.h"
#include "core/runtime/stopwatch.h"

namespace scrim {
namespace {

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
    flags.argument("scene", options.scene.path,
                   "A scene in Mitsuba's XML, a glTF asset or a USD stage");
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
    flags.add({"--deep", "FILE", "Also write a deep .exr, which holds the beauty by depth",
               [&](const std::string& path) {
                   options.deep = path;
                   options.scene.render.deep = !path.empty();
               }});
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
               "Mitsuba's variant; Scrim always renders in RGB");
}

ExitStatus load_and_render(const Context& context, const RenderOptions& options, bool trusts_header,
                           bool is_first_frame) try {
    const Stopwatch loading;
    const Notes notes = options.is_verbose                    ? Notes::all
                        : options.is_quiet || !is_first_frame ? Notes::none
                                                              : Notes::assumptions;
    std::optional<Session> session = open_session(context, options.scene, notes);
    if (!session) return ExitStatus::bad_input;
    if (options.replayed) {
        print_path_log(session->replay((*options.replayed)[0], (*options.replayed)[1]), std::cout);
        return ExitStatus::done;
    }
    return render_frame(context, options, std::move(*session), loading.seconds(), trusts_header);
} catch (const InputError&) {
    throw;  // It is about the flags or the outputs, and no other frame would fare better.
} catch (const std::exception& error) {
    std::cerr << message_about(options.scene.path, error) << '\n';
    return ExitStatus::could_not_finish;
}

void warn_of_idle_flags(const RenderOptions& options) {
    Diagnostics warnings;
    const std::string& variant = options.mitsuba_variant;
    if (!variant.empty() &&
        (variant.find("_rgb") == std::string::npos || variant.find("polar") != std::string::npos))
        warnings.warn({"--mode"}, "Scrim renders unpolarised RGB, and not " + in_quotes(variant));
    const RenderSettings& settings = options.scene.render;
    for (const auto& [flag, is_given] : {std::pair("--output", !options.output.empty()),
                                         {"--preview", !options.preview.empty()},
                                         {"--deep", settings.deep},
                                         {"--stats", !options.stats.empty()},
                                         {"--checkpoint", options.checkpoints.interval.has_value()},
                                         {"--display", options.displays || options.display_port},
                                         {"--denoise", settings.denoise},
                                         {"--float", settings.float_output},
                                         {"--exposure", options.view.exposure.has_value()},
                                         {"--view", !options.view.name.empty()}}) {
        if (options.replayed && is_given)
            warnings.warn({flag}, "it has no effect, since --replay makes no picture");
    }
    report_warnings(warnings, settings.strict);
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
    for (std::string* path : {&options.output, &options.preview, &options.deep, &options.stats})
        *path = with_frame_number(*path, *frame);
    return options;
}

/// How many frames a stopped run has passed, as its checkpoint after them shows.
size_t frames_passed(const RenderOptions& options, const std::vector<std::optional<int>>& frames) {
    for (size_t index = 0; options.checkpoints.resumes && index < frames.size(); ++index) {
        const std::string output = output_path(for_frame(options, frames[index]));
        if (has_checkpoint(output)) return index;
        if (FileStamp::of(output).bytes < 0) break;
    }
    return 0;
}

/// A frame that fails does not stop the others.
ExitStatus run_render(const RenderOptions& options) {
    check_render_options(options);
    warn_of_idle_flags(options);
    const std::vector<std::optional<int>> frames = parse_frames(options.frames);
    for (const std::string& path : {options.output, options.deep, options.stats})
        check_frame_names(path, frames.size());
    const ProgramContext context(options.scene.context);
    ExitStatus worst = ExitStatus::done;
    const size_t passed = frames_passed(options, frames);
    for (size_t index = 0; index < frames.size(); ++index) {
        const std::optional<int> frame = frames[index];
        const ExitStatus status =
            load_and_render(context, for_frame(options, frame), index < passed, index == 0);
        if (StopSignals::received() != 0)
            return status == ExitStatus::done ? unless_stopped(status) : status;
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
