#pragma once

#include <optional>
#include <string>
#include <vector>

#include "scrim/image.h"

namespace scrim {

struct Resolution {
    int width = 0, height = 0;

    bool operator==(const Resolution&) const = default;
};

/// A layer of the light that a light path expression matches.
struct PathAov {
    std::string name, expression;

    bool operator==(const PathAov&) const = default;
};

/// One of `count` parts of a frame, from 0.
struct Shard {
    int index = 0, count = 1;

    bool operator==(const Shard&) const = default;
};

/// What is given here wins over what the scene says. Each is the flag of `scrim render` with the
/// same name, unless its comment names another, and messages call it by that flag.
struct RenderSettings {
    std::optional<int> spp;
    std::optional<Resolution> resolution;  // --res
    std::optional<int> max_resolution;     // --max-res
    std::optional<Window> crop;
    std::optional<int> max_depth;
    std::optional<float> noise;
    std::optional<float> clamp;
    std::optional<unsigned> seed;
    bool no_learning = false;
    std::string integrator;
    std::optional<int> sensor;
    std::optional<int> frame;  // --frames. By default, the one that the scene was loaded for.

    std::vector<std::string> aovs;        // --aov. They replace the scene's.
    std::vector<std::string> extra_aovs;  // No flag. They are added to the others.
    std::vector<PathAov> paths;           // --path
    bool beauty_only = false;             // No flag. Leaves out every layer that is asked for.
    bool denoise = false;
    bool float_output = false;  // --float

    std::optional<float> time_limit;  // --time
    std::optional<Shard> shard;
    bool strict = false;

    std::optional<int> overscan;
    bool deep = false;   // --deep. Keeps what `Session::deep_image` needs.
    std::string camera;  // The id of a sensor, in place of `sensor`.

    bool operator==(const RenderSettings&) const = default;
};

}  // namespace scrim
