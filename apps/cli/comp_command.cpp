#include <iostream>

#include "apps/cli/command.h"
#include "apps/comp/rebalance.h"
#include "apps/comp/relight_page.h"
#include "apps/comp/swap_plate.h"
#include "apps/output/image_output.h"
#include "apps/session/shard_file.h"
#include "apps/session/threads.h"
#include "core/image/color_management.h"
#include "core/io/file.h"
#include "core/io/text.h"

namespace scrim {
namespace {

struct CompOptions {
    std::string input;
    std::string output;
    std::vector<std::string> gains;
    std::string plate;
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

/// Without primaries on both sides, nothing leads from the file's space to the working one.
void warn_if_space_is_foreign(const Image& image, const std::string& path) {
    const WorkingSpace& working = working_space();
    if (image.chromaticities && working.chromaticities) return;
    const auto entry = image.attributes.find(color_space_attribute);
    const bool is_foreign = entry != image.attributes.end()
                                ? entry->second != HeaderValue(working.name)
                                : image.chromaticities.has_value();
    if (!is_foreign) return;
    std::cerr << path << ": warning: its colours are shown as if they were in "
              << (is_color_managed() ? in_quotes(working.name) : "Rec. 709")
              << "; set $OCIO as it was for the render\n";
}

void warn_if_plate_is_starved(double share) {
    if (share < 0.1) return;
    std::cerr << "--gain: warning: the plate keeps its brightness but loses most of its light in "
              << std::lround(100 * share) << "% of the picture, so what CG adds there grows over "
              << starved_plate_ratio << " times, noise included\n";
}

void write_without_stale_layers(const CompOptions& options, const Image& image,
                                const Grade& grade) {
    std::vector<std::string> channels, stale;
    for (const std::string& channel : image.channels) {
        if (!is_stale(channel, grade)) {
            channels.push_back(channel);
        } else if (std::ranges::count(stale, layer_of(channel)) == 0) {
            stale.push_back(layer_of(channel));
        }
    }
    write_exr(options.output, with_channels(image, channels),
              options.is_float ? Precision::single : Precision::half);
    if (stale.empty()) return;
    std::cerr << options.output
              << ": note: left out, as they no longer fit the beauty: " << join(stale) << '\n';
}

void compose(const CompOptions& options) {
    check_comp_output(options);
    Display display;
    apply_view_flags(options.view, {options.output}, display);
    Image image = read_exr(options.input);
    if (is_shard(image))
        throw InputError({options.input}, "it is a shard; join the frame with `scrim merge` first");
    if (!options.plate.empty()) swap_plate(image, options.input, options.plate);
    const Grade grade = read_grade(options.gains, image, options.input);

    const std::string extension = extension_of(options.output);
    if (extension != ".exr") warn_if_space_is_foreign(image, options.input);
    if (extension == ".html")
        return write_relight_page(options.output, options.input, image, grade, display);
    warn_if_plate_is_starved(rebalance(image, grade));
    if (extension == ".exr") {
        write_without_stale_layers(options, image, grade);
    } else {
        write_display_image(options.output,
                            to_display(beauty_of(image, holds_alpha(options.output)), display));
    }
}

ExitStatus run_comp(const CompOptions& options) {
    with_threads(std::nullopt, [&] { compose(options); });
    return ExitStatus::done;
}

}  // namespace

Command comp_command() {
    return {"comp", "Rebalance the lights or layers of a render.",
            "scrim comp shot.exr -o warm.png --gain key=2 --gain fill=1,0.8,0.6",
            with_options(add_comp_flags, run_comp)};
}

}  // namespace scrim
