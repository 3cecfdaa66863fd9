#include <iostream>

#include "apps/cli/attempt.h"
#include "apps/cli/command.h"
#include "apps/cli/program_context.h"
#include "apps/cli/progress.h"
#include "apps/cli/shared_flags.h"
#include "apps/lookdev/studio.h"
#include "apps/output/image_output.h"
#include "apps/session/footprint.h"
#include "core/image/formats.h"
#include "core/io/frame_name.h"
#include "core/io/installed.h"
#include "core/io/text.h"
#include "scene/compile/plugins.h"

namespace scrim {
namespace {

struct LookdevOptions {
    std::vector<std::string> materials, wedges, lightings;
    std::string mesh, integrators;
    std::string output = "lookdev.png";
    std::optional<int> turns;
    SceneOptions scene;
    ViewOptions view;
    bool has_furnace = false;
    bool is_quiet = false;
};

void add_lookdev_flags(Flags& flags, LookdevOptions& options) {
    flags.arguments("materials", options.materials,
                    "Scene files, each with one <bsdf>, .mtlx files, or whole glTF or USD assets");
    flags.text("-o,--output", "FILE", options.output,
               "An .html page, or a contact sheet; by default lookdev.png");
    flags.repeated("--wedge", "PARAM=FROM:TO:STEPS", options.wedges,
                   "Vary a parameter; also PARAM=A,B,C. At most two");
    flags.repeated("--env", "FILE", options.lightings,
                   "An HDRI, or studio, daylight, overcast or backlit; may be repeated");
    flags.flag("--furnace", options.has_furnace,
               "Light evenly from all sides, and measure what comes back");
    flags.text("--mesh", "FILE", options.mesh, "Use this in place of the ball");
    flags.count("--turntable", options.turns, "Turn the subject once round, in this many steps", 1,
                720);
    flags.text("--integrator", "LIST", options.integrators,
               "Render with each; path,split_sum also shows their difference");
    flags.flag("--denoise", options.scene.render.denoise, "Use Open Image Denoise");
    add_view_flags(flags, options.view);
    add_quality_flags(flags, options.scene);
    add_setting_flag(flags, options.scene, "--set");
    flags.flag("-q,--quiet", options.is_quiet, "Print only warnings and errors");
}

bool is_page(const std::string& path) { return extension_of(path) == ".html"; }

Variations variations_of(const LookdevOptions& options) {
    Variations variations{.turns = options.turns.value_or(1)};
    for (const std::string& file : options.materials)
        std::ranges::copy(materials_in(file), std::back_inserter(variations.materials));
    if (variations.materials.empty())
        variations.materials = {installed_file("share/scrim/materials/gold.xml")};
    if (options.wedges.size() > 2)
        throw InputError({"--wedge"}, "a sheet has room for two at most");
    for (const std::string& wedge : options.wedges) variations.wedges.push_back(parse_wedge(wedge));
    if (variations.wedges.size() == 2 &&
        same_name(variations.wedges[0].parameter, variations.wedges[1].parameter))
        throw InputError({"--wedge"},
                         in_quotes(variations.wedges[0].parameter) + " is given twice");

    for (const std::string& name : options.lightings)
        variations.lightings.push_back(lighting_named(name));
    if (options.has_furnace) variations.lightings.push_back(lighting_named("furnace"));
    if (variations.lightings.empty()) variations.lightings = {lighting_named("studio")};
    for (const std::string_view name : split(options.integrators))
        variations.integrators.emplace_back(name);
    for (const std::string& name : variations.integrators) {
        if (find_plugin("integrator", name) == nullptr)
            throw InputError({"--integrator"}, "Scrim has no integrator " + in_quotes(name));
    }
    if (variations.integrators.empty()) variations.integrators = {""};
    variations.turns_are_frames =
        options.turns && (is_page(options.output) || has_frame_number(options.output));
    return variations;
}

Sheet::Cell difference_for(const Look& look, const std::vector<Look>& looks, const Sheet& sheet) {
    std::vector<const Image*> pair;
    for (size_t index = 0; index < sheet.cells.size(); ++index) {
        if (!looks[index].is_difference && looks[index].differs_only_in_integrator(look))
            pair.push_back(&sheet.cells[index].picture);
    }
    Image difference = *pair.front();
    double squares = 0;
    for (size_t index = 0; index < difference.values.size(); ++index) {
        difference.values[index] = std::abs(difference.values[index] - pair.back()->values[index]);
        squares += square(difference.values[index]);
    }
    const std::string note =
        "RMSE " + format_rounded(std::sqrt(squares / double(difference.values.size())));
    return {std::move(difference), note};
}

void render_cells(Studio& studio, const std::vector<Look>& looks, bool is_quiet, Sheet& sheet) {
    const auto progress = is_quiet ? nullptr : std::make_unique<Progress>();
    const auto on_progress = [&](double share) {
        if (StopSignals::received() != 0) throw std::runtime_error("scrim lookdev: stopped");
        if (progress) progress->update((double(sheet.cells.size()) + share) / double(looks.size()));
    };
    for (const Look& look : looks) {
        sheet.cells.push_back(look.is_difference ? difference_for(look, looks, sheet)
                                                 : studio.render(look, on_progress));
    }
}

/// After a stop or a failure, keeps the pictures that were finished. Returns how many those are.
size_t render_sheet(Studio& studio, const std::vector<Look>& looks, bool is_quiet, Sheet& sheet) {
    try {
        render_cells(studio, looks, is_quiet, sheet);
        return looks.size();
    } catch (const std::exception& error) {
        if (sheet.cells.empty() && StopSignals::received() == 0) throw;
        std::cerr << message_about("scrim lookdev", error) << '\n';
    }
    const size_t finished = sheet.cells.size();
    if (finished == 0) return 0;
    Sheet::Cell blank{sheet.cells[0].picture, "not rendered"};
    std::ranges::fill(blank.picture.values, 0.F);
    const size_t in_frame = looks.size() / sheet.frame_count;
    sheet.frame_count = int((finished + in_frame - 1) / in_frame);
    sheet.cells.resize(sheet.frame_count * in_frame, blank);
    return finished;
}

/// Every picture is held until the end, and then again as a sheet or a page.
void check_sheet_memory(const LookdevOptions& options, size_t pictures) {
    const auto [width, height] = options.scene.render.resolution.value_or(Resolution());
    const uint64_t bytes = pictures * width * height * sizeof(Rgbf);
    if (const auto warning = check_memory({bytes, 3 * bytes}, {options.output}))
        std::cerr << warning->message() << '\n';
}

void write_contact_sheet(const ColorConfig& config, const std::string& path, const Sheet& sheet,
                         int frame, const Display& display) {
    if (extension_of(path) != ".exr")
        return write_display_image(path, draw_sheet(sheet, frame, &display, config));
    Image image = draw_sheet(sheet, frame, nullptr, config);
    config.working_space().label(image);
    write_exr(path, image, Precision::half);
}

ExitStatus develop_looks(const Context& context, const LookdevOptions& options) {
    const Stopwatch stopwatch;
    const Variations variations = variations_of(options);
    Sheet sheet;
    const std::vector<Look> looks = lay_out(variations, sheet);

    std::vector<std::string> outputs{options.output};
    if (variations.turns_are_frames && !is_page(options.output)) {
        outputs.clear();
        for (int frame = 1; frame <= sheet.frame_count; ++frame)
            outputs.push_back(with_frame_number(options.output, frame));
    }
    for (const std::string& path : outputs) check_image_output(path, {".html"});
    // Light that a material gains would not show against a furnace that is already white.
    Display display{
        .exposure = std::ranges::all_of(variations.lightings, &Lighting::is_furnace) ? -1.F : 0.F};
    apply_view_flags(context, options.view, outputs, display);
    Studio studio(context, options.scene, options.mesh,
                  [](const Diagnostic& warning) { std::cerr << warning.message() << '\n'; });
    check_names_differ(outputs, studio.check(variations, looks), "the rig");
    check_sheet_memory(options, looks.size());

    const StopSignals signals;
    const size_t finished = render_sheet(studio, looks, options.is_quiet, sheet);
    if (finished == 0) return ExitStatus::could_not_finish;
    outputs.resize(std::min<size_t>(outputs.size(), sheet.frame_count));
    bool is_written = true;
    for (size_t frame = 0; frame < outputs.size(); ++frame) {
        const std::string& path = outputs[frame];
        is_written &= attempt(path, [&] {
            is_page(path) ? write_sheet_page(path, sheet, display, context.color())
                          : write_contact_sheet(context.color(), path, sheet, int(frame), display);
        });
    }
    if (is_written && finished < looks.size())
        std::cerr << options.output << ": it has " << finished << " of "
                  << counted(looks.size(), "picture") << '\n';
    if (!is_written || finished < looks.size()) return ExitStatus::could_not_finish;
    if (!options.is_quiet)
        std::cerr << "Rendered " << counted(looks.size(), "picture") << " to " << options.output
                  << " in " << format_duration(stopwatch.seconds()) << '\n';
    return ExitStatus::done;
}

ExitStatus run_lookdev(const LookdevOptions& options) {
    const ProgramContext context(options.scene.context);
    return unless_stopped(context.evaluate([&] { return develop_looks(context, options); }));
}

}  // namespace

Command lookdev_command() {
    return {"lookdev", "Show materials or assets side by side on a standard rig.",
            "scrim lookdev a.xml b.xml --wedge roughness=0:1:6 -o gold.html",
            with_options(add_lookdev_flags, run_lookdev)};
}

}  // namespace scrim
