#include "apps/session/scene_options.h"

#include "core/io/text.h"

namespace scrim {
namespace {

struct FlagList {
    std::vector<std::string> words;

    void add(const std::string& name, bool is_set) {
        if (is_set) words.push_back(name);
    }
    void add(const std::string& name, const std::string& value) {
        add(name + "=" + value, !value.empty());
    }
    void add(const std::string& name, const std::vector<std::string>& values) {
        for (const std::string& value : values) add(name, value);
    }
    void add(const std::string& name, std::optional<float> value) {
        if (value) add(name, format_number(*value));
    }
    template <std::integral T>
    void add(const std::string& name, std::optional<T> value) {
        if (value) add(name, std::to_string(*value));
    }
};

}  // namespace

void add_quality_flags(Flags& flags, SceneOptions& options) {
    flags.repeated("-D,--define", "NAME=VALUE", options.definitions,
                   "Give $NAME a value in the scene");
    flags.count("--spp", options.samples_per_pixel, "Samples in each pixel");
    flags.text("--res", "WxH", options.resolution, "The size of the frame");
    flags.count("--max-depth", options.max_depth, "The most segments in a path; -1 is unlimited",
                -1);
    flags.number("--noise", "LEVEL", options.noise,
                 "Render each region until its relative error is this low; --spp is then a limit");
    flags.flag("--no-learning", options.skips_learning,
               "Spend rays the same way throughout, without learning from the first samples");
    flags.number("--clamp", "X", options.clamp,
                 "Dim indirect light to this in each sample; 0 is off");
    flags.seed("--seed", options.seed, "Another seed gives other noise");
    flags.repeated("-a,--append", "DIRS", options.search_folders,
                   "More folders to find files in, split by ;");
    flags.count("-t,--threads", options.threads, "By default, one for each CPU", 1, 4096);
    flags.count("--texture-cache", options.texture_cache,
                "Megabytes for tiled and very large images; by default 2048", 10);
    flags.flag("--strict", options.is_strict, "Treat warnings as errors");
}

void add_scene_flags(Flags& flags, SceneOptions& options) {
    add_quality_flags(flags, options);
    flags.count("--max-res", options.longest_side,
                "Shrink the frame until no side is longer than this");
    flags.text("--crop", "X,Y,W,H", options.crop, "Render only these pixels");
    flags.repeated("--aov", "LIST", options.layers,
                   "More layers for the EXR, or all: light_groups, shading, data, id, "
                   "shadow_groups, cryptomatte, prelit, variance, or single layers of those");
    flags.repeated("--path", "NAME=EXPR", options.paths,
                   "A layer for a light path expression; the first that matches takes the light");
    flags.text("--integrator", "NAME", options.integrator, "Use this one, whatever the scene says");
    flags.count("-s,--sensor", options.sensor, "Which of the scene's sensors, from 0", 0);
}

std::vector<std::string> picture_flags(const SceneOptions& options) {
    FlagList flags;
    flags.add("--define", options.definitions);
    flags.add("--res", options.resolution);
    flags.add("--max-res", options.longest_side);
    flags.add("--crop", options.crop);
    flags.add("--max-depth", options.max_depth);
    flags.add("--noise", options.noise);
    flags.add("--no-learning", options.skips_learning);
    flags.add("--clamp", options.clamp);
    flags.add("--seed", options.seed);
    flags.add("--aov", options.layers);
    flags.add("--path", options.paths);
    flags.add("--integrator", options.integrator);
    flags.add("--sensor", options.sensor);
    flags.add("--frames", options.frame);
    return flags.words;
}

std::vector<std::string> all_flags(const SceneOptions& options) {
    FlagList flags{picture_flags(options)};
    flags.add("--spp", options.samples_per_pixel);
    flags.add("--append", options.search_folders);
    flags.add("--threads", options.threads);
    flags.add("--texture-cache", options.texture_cache);
    flags.add("--strict", options.is_strict);
    return flags.words;
}

}  // namespace scrim
