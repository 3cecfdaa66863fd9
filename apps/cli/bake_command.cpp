#include <iostream>

#include "apps/cli/command.h"
#include "apps/cli/open_session.h"
#include "apps/cli/program_context.h"
#include "apps/cli/shared_flags.h"
#include "core/image/texture_cache.h"
#include "core/runtime/stopwatch.h"
#include "scrim/bake.h"

namespace scrim {
namespace {

struct BakeOptions {
    std::string image, folder;
    SceneOptions scene;
    bool is_quiet = false;
};

void add_bake_flags(Flags& flags, BakeOptions& options) {
    flags.argument("envmap", options.image, "A latitude-longitude image");
    flags.required_text("-o,--output", "DIR", options.folder,
                        "The folder for the maps, the fits and the report");
    add_setting_flag(flags, options.scene, "--threads");
    flags.flag("-q,--quiet", options.is_quiet, "Print only warnings and errors");
}

ExitStatus run_bake(const BakeOptions& options) {
    const Stopwatch stopwatch;
    const ProgramContext context(options.scene.context);
    bake_environment(context, options.image, options.folder);
    std::cerr << messages_of(
        context.textures().warnings_about(options.image, {.use = Encoding::Use::environment}),
        Notes::all);
    if (!options.is_quiet)
        std::cerr << "Baked " << options.folder << " in " << format_duration(stopwatch.seconds())
                  << "; see its report.html\n";
    return ExitStatus::done;
}

}  // namespace

Command bake_command() {
    return {"bake", "Turn an environment into the tables, maps and fits of real-time lighting.",
            "scrim bake sky.exr -o sky_bake", with_options(add_bake_flags, run_bake)};
}

}  // namespace scrim
