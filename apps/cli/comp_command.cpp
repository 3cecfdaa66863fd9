#include <iostream>

#include "apps/cli/command.h"
#include "apps/cli/frames.h"
#include "apps/cli/open_session.h"
#include "apps/cli/program_context.h"
#include "apps/cli/shared_flags.h"
#include "apps/comp/relight_page.h"
#include "apps/output/image_output.h"
#include "apps/session/shard_file.h"
#include "core/image/color_config.h"
#include "core/image/texture_cache.h"
#include "core/io/file.h"
#include "core/io/frame_name.h"
#include "core/io/text.h"

namespace scrim {
namespace {

struct CompOptions {
    std::string input;
    std::string output;
    std::vector<std::string> gains;
    std::string plate;
    std::string frames;
    ViewOptions view;
    bool is_float = false;
};

void add_comp_flags(Flags& flags, CompOptions& options) {
    flags.argument("image", options.input, "An EXR with layers");
    flags.required_text("-o,--output", "FILE", options.output,
                        "An .exr, .png, .jpg or .tif, or an .html page with sliders");
    flags.repeated("--gain", "NAME=G", options.gains,
                   "Scale a layer or light group; also NAME=R,G,B");
    flags.text("--plate", "FILE", options.plate,
               "Apply a prelit render's multiplier to this plate");
    flags.text("--frames", "RANGE", options.frames,
               "Such as 1001-1100. #### or %04d in file names is the frame");
    add_view_flags(flags, options.view);
    flags.flag("--float", options.is_float, "Write 32-bit colour even if the input is half");
}

void check_comp_output(const CompOptions& options) {
    if (is_same_file(options.output, options.input) ||
        (!options.plate.empty() && is_same_file(options.output, options.plate)))
        throw InputError({options.output}, "this is the input; write to another name");
    check_image_output(options.output, {".html"});
    if (options.is_float && extension_of(options.output) != ".exr")
        throw InputError({"--float"}, "only an EXR can hold 32-bit colour");
}

LayerGain parse_gain(const std::string& text) {
    const InputError malformed(
        {"--gain"},
        "expected NAME=G or NAME=R,G,B, with numbers of 0 or more, not " + in_quotes(text));
    const size_t equals = text.rfind('=');
    if (equals == 0 || equals == std::string::npos) throw InputError(malformed);
    const std::string_view list = std::string_view(text).substr(equals + 1);
    const std::vector<std::string_view> words = split(list, ",");
    const bool has_gaps = std::ranges::count(list, ',') + 1 != std::ssize(words);
    if (has_gaps || (words.size() != 1 && words.size() != 3)) throw InputError(malformed);
    Gain gain{};
    for (size_t channel = 0; channel < gain.size(); ++channel) {
        gain[channel] = float(parse_number(words[channel % words.size()]).value_or(-1));
        if (gain[channel] < 0) throw InputError(malformed);
    }
    return {text.substr(0, equals), {gain[0], gain[1], gain[2]}};
}

void write_page(const Context& context, const CompOptions& options, const Image& image,
                const std::vector<LayerGain>& gains, const Display& display) {
    Diagnostics diagnostics;
    const Grade grade = read_grade(gains, image, options.input, diagnostics);
    std::cerr << messages_of(diagnostics.entries(), Notes::all);
    warn_if_space_is_foreign(image, options.input, context.color().working_space());
    write_relight_page(options.output, options.input, image, grade, display, context.color());
}

void comp_frame(const Context& context, const CompOptions& options,
                const std::vector<LayerGain>& gains, const OutputSettings& output) {
    Image image = read_exr(options.input);
    if (is_shard(image))
        throw InputError({options.input}, "it is a shard; join the frame with `scrim merge` first");
    if (!options.plate.empty()) {
        swap_plate(context, image, options.plate, options.input);
        std::cerr << messages_of(
            context.textures().warnings_about(options.plate, {.use = Encoding::Use::plate}),
            Notes::all);
    }
    if (extension_of(options.output) == ".html")
        return write_page(context, options, image, gains, output.display);

    const Regraded result = regrade(std::move(image), gains, options.input);
    const bool is_exr = extension_of(options.output) == ".exr";
    if (!is_exr)
        warn_if_space_is_foreign(result.image, options.input, context.color().working_space());
    std::cerr << messages_of(result.diagnostics, Notes::all);
    write_image(context, options.output, result.image, output);
    if (is_exr && !result.left_out.empty())
        std::cerr << options.output
                  << ": note: left out, as they no longer fit the beauty: " << join(result.left_out)
                  << '\n';
}

CompOptions comp_of_frame(CompOptions options, std::optional<int> frame) {
    for (std::string* path : {&options.input, &options.output, &options.plate})
        *path = frame ? with_frame_number(*path, *frame) : *path;
    return options;
}

/// A frame whose files are wrong does not stop the others.
ExitStatus run_comp(const CompOptions& options) {
    const ProgramContext context;
    const std::vector<std::optional<int>> frames = parse_frames(options.frames);
    check_frame_names(options.output, frames.size());
    if (frames.size() > 1 && !has_frame_number(options.input) && !has_frame_number(options.plate))
        throw InputError({options.input},
                         "every frame would be the same; put #### or %04d in the name");
    for (const std::optional<int> frame : frames) check_comp_output(comp_of_frame(options, frame));
    OutputSettings output{options.is_float ? Precision::single : Precision::half};
    apply_view_flags(context, options.view, {options.output}, output.display);
    std::vector<LayerGain> gains;
    std::ranges::transform(options.gains, std::back_inserter(gains), parse_gain);

    ExitStatus status = ExitStatus::done;
    for (const std::optional<int> frame : frames) {
        try {
            comp_frame(context, comp_of_frame(options, frame), gains, output);
        } catch (const InputError& error) {
            if (!frame) throw;
            std::cerr << error.what() << '\n'
                      << options.input << ": frame " << *frame << " was left out\n";
            status = ExitStatus::bad_input;
        }
    }
    return status;
}

}  // namespace

Command comp_command() {
    return {"comp", "Rebalance the lights or layers of a render.",
            "scrim comp shot.exr -o warm.png --gain key=2 --gain fill=1,0.8,0.6",
            with_options(add_comp_flags, run_comp)};
}

}  // namespace scrim
