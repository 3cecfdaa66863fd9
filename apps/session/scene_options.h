#pragma once

#include "apps/cli/flags.h"

namespace scrim {

/// How to load a scene, and what to change in it.
struct SceneOptions {
    std::string path;
    std::vector<std::string> definitions;
    std::vector<std::string> search_folders;
    std::string integrator;
    std::string resolution;
    std::optional<int> longest_side;
    std::string crop;
    std::vector<std::string> layers, paths;
    std::vector<std::string> added_layers;  // Those that a command needs, beside the user's.
    std::optional<int> sensor;
    std::optional<int> frame;
    std::optional<int> texture_cache;
    std::optional<int> samples_per_pixel;
    std::optional<int> max_depth;
    std::optional<float> clamp, noise;
    bool skips_learning = false;
    std::optional<unsigned> seed;
    std::optional<int> threads;
    bool is_strict = false;
};

/// Those that every command which renders takes.
void add_quality_flags(Flags& flags, SceneOptions& options);

/// Those and the rest, for a scene of the user's.
void add_scene_flags(Flags& flags, SceneOptions& options);

/// The flags that would give the same picture again, each as one word. --spp is not among them.
std::vector<std::string> picture_flags(const SceneOptions& options);

/// With --spp, and those that only say how to load and run.
std::vector<std::string> all_flags(const SceneOptions& options);

}  // namespace scrim
