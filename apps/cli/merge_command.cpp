#include "apps/cli/command.h"
#include "apps/output/image_output.h"
#include "apps/session/checkpoint.h"
#include "apps/session/shard_file.h"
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
    check_names_differ({output}, options.shards, "the merge");
    check_image_output(output);
    auto [image, film] = merge_shards(options.shards);
    apply_view_flags(options.view, {output}, film.display);
    extension_of(output) == ".exr" ? write_exr(output, image, film.precision)
                                   : write_image(output, std::move(image), film);
    // One from an earlier, stopped render would mark the frame as partial.
    std::filesystem::remove(Checkpoint::path_beside(output));
    return ExitStatus::done;
}

}  // namespace

Command merge_command() {
    return {"merge", "Join the shards of one frame.", "scrim merge part.*.exr -o beauty.exr",
            with_options(add_merge_flags, run_merge)};
}

}  // namespace scrim
