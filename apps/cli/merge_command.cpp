#include "apps/cli/attempt.h"
#include "apps/cli/command.h"
#include "apps/cli/program_context.h"
#include "apps/cli/shared_flags.h"
#include "apps/output/image_output.h"
#include "apps/session/checkpoint.h"
#include "apps/session/finished_frame.h"
#include "apps/session/shard_file.h"
#include "core/image/color_config.h"
#include "core/io/file.h"
#include "core/io/frame_name.h"

namespace scrim {
namespace {

struct MergeOptions {
    std::vector<std::string> shards;
    std::string output;
    std::optional<int> frame;
    ViewOptions view;
};

void add_merge_flags(Flags& flags, MergeOptions& options) {
    flags.arguments("shards", options.shards, "What `scrim render --shard` wrote, in any order");
    flags.required_text("-o,--output", "FILE", options.output, "An .exr, .png, .jpg or .tif");
    flags.count("--frame", options.frame, "The number for #### or %04d in the output's name",
                std::numeric_limits<int>::min());
    add_view_flags(flags, options.view);
}

ExitStatus run_merge(const MergeOptions& options) {
    const std::string output =
        options.frame ? with_frame_number(options.output, *options.frame) : options.output;
    if (options.frame && !has_frame_number(options.output))
        std::cerr << "--frame: warning: it has no effect, since the output's name has no #### or "
                     "%04d\n";
    check_names_differ({output}, options.shards, "the merge");
    check_image_output(output);
    const ProgramContext context;
    auto [merged, fingerprint] = join_shards(options.shards);
    apply_view_flags(context, options.view, {output}, merged.output.display);
    if (extension_of(output) != ".exr")
        warn_if_space_is_foreign(merged.image, options.shards[0], context.color().working_space());
    write_image(context, output, merged.image, merged.output);
    // One from an earlier, stopped render would mark the frame as partial.
    if (has_checkpoint(output)) std::cerr << set_checkpoint_aside(checkpoint_beside(output));
    const std::string whole = output_fingerprint(context, fingerprint, output, merged.output);
    attempt(fingerprint_beside(output), [&] { mark_finished(output, whole); });
    return ExitStatus::done;
}

}  // namespace

Command merge_command() {
    return {"merge", "Join the shards of one frame.", "scrim merge part.*.exr -o beauty.exr",
            with_options(add_merge_flags, run_merge)};
}

}  // namespace scrim
