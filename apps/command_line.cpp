#include "apps/command_line.h"

#include <CLI/CLI.hpp>
#include <iostream>

#include "apps/commands.h"
#include "core/io/error.h"
#include "core/io/text.h"

namespace scrim {
namespace {

constexpr int largest = std::numeric_limits<int>::max();

CLI::Validator at_least(int low, int high = largest) {
    return CLI::Range(low, high).description("");
}

void add_scene_options(CLI::App& command, SceneOptions& options) {
    command.add_option("scene", options.path, "A scene in Mitsuba's XML")
        ->required()
        ->type_name("");
    command.add_option("-D,--define", options.definitions, "Give $NAME a value in the scene")
        ->type_name("NAME=VALUE")
        ->allow_extra_args(false);
    command.add_option("--spp", options.samples_per_pixel, "Samples in each pixel")
        ->type_name("N")
        ->check(at_least(1));
    command.add_option("--res", options.resolution, "The size of the frame")->type_name("WxH");
    command.add_option("--crop", options.crop, "Render only these pixels")->type_name("X,Y,W,H");
    command
        .add_option("--max-depth", options.max_depth,
                    "The most segments in a path; -1 is unlimited")
        ->type_name("N")
        ->check(at_least(-1));
    command
        .add_option(
            "--noise", options.noise,
            "Render each region until its relative error is this low; --spp is then a limit")
        ->type_name("LEVEL");
    command.add_flag("--no-learning", options.skips_learning,
                     "Spend rays the same way throughout, without learning from the first samples");
    command
        .add_option("--clamp", options.clamp, "Dim indirect light to this in each sample; 0 is off")
        ->type_name("X");
    command
        .add_option("--aov", options.layers,
                    "More layers for the EXR, or all: light_groups, shading, data, id, "
                    "shadow_groups, cryptomatte, prelit, variance, or single layers of those")
        ->type_name("LIST")
        ->allow_extra_args(false);
    command
        .add_option("--path", options.paths,
                    "A layer for a light path expression; the first that matches takes the light")
        ->type_name("NAME=EXPR")
        ->allow_extra_args(false);
    command.add_option("--seed", options.seed, "Another seed gives other noise")->type_name("N");
    command.add_option("--integrator", options.integrator, "Use this one, whatever the scene says")
        ->type_name("NAME");
    command.add_option("-s,--sensor", options.sensor, "Which of the scene's sensors, from 0")
        ->type_name("N")
        ->check(at_least(0));
    command
        .add_option("-a,--append", options.search_folders,
                    "More folders to find files in, split by ;")
        ->type_name("DIRS")
        ->allow_extra_args(false);
    command.add_option("-t,--threads", options.threads, "By default, one for each CPU")
        ->type_name("N")
        ->check(at_least(1, 4096));
    command.add_flag("--strict", options.is_strict, "Treat warnings as errors");
}

void add_view_options(CLI::App& command, ViewOptions& options) {
    command.add_option("--exposure", options.exposure, "Brighten every output but an EXR")
        ->type_name("STOPS");
    command.add_option("--view", options.name, "srgb or filmic; with $OCIO, one of its config's")
        ->type_name("NAME");
}

void add_render_options(CLI::App& command, RenderOptions& options) {
    command
        .add_option("-o,--output", options.output,
                    "An .exr, .png, .jpg or .tif; by default the scene's name with .exr")
        ->type_name("FILE");
    add_scene_options(command, options.scene);
    command.add_flag("--float", options.is_float, "Write 32-bit colour to an EXR");
    command
        .add_option("--preview", options.preview, "Also keep this image up to date while rendering")
        ->type_name("FILE");
    add_view_options(command, options.view);
    command.add_option("--stats", options.stats, "Write times and counts as JSON")
        ->type_name("FILE");
    command.add_flag("-q,--quiet", options.is_quiet, "Print only warnings and errors");
    command.add_flag("-v,--verbose", options.is_verbose, "Also print what `scrim check` would");
    command.add_option("-m,--mode", "Mitsuba's variant; accepted and ignored")
        ->type_name("NAME")
        ->expected(1);
}

void add_comp_options(CLI::App& command, CompOptions& options) {
    command.add_option("image", options.input, "An EXR with layers")->required()->type_name("");
    command
        .add_option("-o,--output", options.output,
                    "An .exr, .png, .jpg or .tif, or an .html page with sliders")
        ->required()
        ->type_name("FILE");
    command.add_option("--gain", options.gains, "Scale a layer or light group; also NAME=R,G,B")
        ->type_name("NAME=G")
        ->allow_extra_args(false);
    command
        .add_option("--plate", options.plate, "Apply a prelit render's multiplier to this plate")
        ->type_name("FILE");
    add_view_options(command, options.view);
    command.add_flag("--float", options.is_float, "Write 32-bit colour even if the input is half");
}

/// `scrim SCENE.xml ...` is Mitsuba's way to render.
bool lacks_command(const std::vector<std::string>& arguments) {
    const auto is_scene = [](const std::string& word) { return lowercase(word).ends_with(".xml"); };
    return std::ranges::any_of(arguments, is_scene) &&
           (is_scene(arguments[0]) || arguments[0].starts_with('-'));
}

ExitStatus dispatch(std::vector<std::string> arguments) {
    CLI::App app("Scrim, a path tracer for look development and visual effects.", "scrim");
    app.set_version_flag("--version", "scrim " SCRIM_VERSION);
    app.footer("Example:\n  scrim render scene.xml -o picture.png");
    app.require_subcommand(1);

    RenderOptions render_options;
    CLI::App& render =
        *app.add_subcommand("render", "Render a scene. Flags win over what it says.");
    render.footer(
        "Example:\n  scrim render scene.xml -o beauty.exr --preview beauty.png --spp 256 --res "
        "1280x720");
    add_render_options(render, render_options);

    SceneOptions check_options;
    CLI::App& check =
        *app.add_subcommand("check", "Load a scene without rendering, and list every problem.");
    check.footer("Example:\n  scrim check scene.xml --strict");
    add_scene_options(check, check_options);

    CompOptions comp_options;
    CLI::App& comp = *app.add_subcommand("comp", "Rebalance the lights or layers of a render.");
    comp.footer("Example:\n  scrim comp shot.exr -o warm.png --gain key=2 --gain fill=1,0.8,0.6");
    add_comp_options(comp, comp_options);

    CLI::App& reference =
        *app.add_subcommand("reference", "Print every plug-in and parameter as Markdown.");
    reference.footer("Example:\n  scrim reference | less");

    if (arguments.empty()) {
        std::cerr << app.help();
        return ExitStatus::bad_input;
    }
    if (lacks_command(arguments)) arguments.insert(arguments.begin(), "render");
    const std::string command = arguments[0];
    std::vector<std::string> commands;
    for (const CLI::App* known : app.get_subcommands({})) commands.push_back(known->get_name());
    if (!command.starts_with('-') && std::ranges::find(commands, command) == commands.end()) {
        throw InputError({"scrim"}, "there is no command " + in_quotes(command) + "; choose from " +
                                        join(commands));
    }
    try {
        std::ranges::reverse(arguments);  // CLI11 takes them from the back.
        app.parse(arguments);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? ExitStatus::done : ExitStatus::bad_input;
    }

    if (render.parsed()) return run_render(render_options);
    if (check.parsed()) return run_check(check_options);
    if (comp.parsed()) return run_comp(comp_options);
    std::cout << parameter_reference();
    return ExitStatus::done;
}

}  // namespace

int run_command_line(std::vector<std::string> arguments) {
    try {
        return int(dispatch(std::move(arguments)));
    } catch (const InputError& error) {
        std::cerr << error.what() << '\n';
        return int(ExitStatus::bad_input);
    } catch (const std::bad_alloc&) {
        std::cerr << "scrim: out of memory\n";
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
    }
    return int(ExitStatus::could_not_finish);
}

}  // namespace scrim
