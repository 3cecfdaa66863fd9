// What each command takes. They throw InputError for bad input that they do not report themselves.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace scrim {

enum class ExitStatus { done = 0, images_differ = 1, bad_input = 2, could_not_finish = 3 };

/// How to load a scene, and what to change in it.
struct SceneOptions {
    std::string path;
    std::vector<std::string> definitions;
    std::vector<std::string> search_folders;
    std::string integrator;
    std::string resolution;
    std::string crop;
    std::vector<std::string> layers, paths;
    int sensor = 0;
    std::optional<int> samples_per_pixel;
    std::optional<int> max_depth;
    std::optional<float> clamp, noise;
    bool skips_learning = false;
    std::optional<unsigned> seed;
    std::optional<int> threads;
    bool is_strict = false;
};

/// How light is shown in outputs that are meant for a screen.
struct ViewOptions {
    std::optional<float> exposure;
    std::string name;
};

struct RenderOptions {
    SceneOptions scene;
    ViewOptions view;
    std::string output;
    std::string preview;
    std::string stats;
    bool is_float = false;
    bool is_quiet = false;
    bool is_verbose = false;
};

struct CompOptions {
    std::string input;
    std::string output;
    std::vector<std::string> gains;
    std::string plate;
    ViewOptions view;
    bool is_float = false;
};

ExitStatus run_render(const RenderOptions& options);
ExitStatus run_check(const SceneOptions& options);
ExitStatus run_comp(const CompOptions& options);

/// Every plug-in and parameter, as Markdown.
std::string parameter_reference();

}  // namespace scrim
