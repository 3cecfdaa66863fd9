#pragma once

#include <array>

#include "core/plugin/plugin.h"
#include "scene/settings/aov_request.h"

namespace scrim {

struct SplitSumSettings;

/// The ways in which what has been learnt is used.
enum class Technique {
    guiding,
    splitting,
    light_choice,
    shadow_roulette,
    pixel_efforts,
    light_samples,
    mirrors,
    portals,
    count
};

/// Which techniques may start at the lights: all, those without bias, or none.
enum class Caustics { full, unbiased, off };

/// What a scene's `<integrator>` asks for.
struct IntegratorSettings final : Object {
    static constexpr int unlimited = -1;

    int max_depth = unlimited;  // In segments: 1 shows the lights, and 2 what they shine on.
    int roulette_depth = 3;
    int learnt_roulette_depth = 1;
    bool hides_emitters = false;
    bool has_transparent_glass = false;
    bool softens_terminator = false;
    bool is_watertight = false;
    bool learns = true;
    Caustics caustics = Caustics::full;
    bool asks_for_caustics = false;  // In so many words.
    std::array<bool, size_t(Technique::count)> is_left_out{};

    /// Whether media count. Passing straight through a surface then costs no depth.
    bool is_volumetric = false;
    float clamp = 0;  // The brightest that indirect light may be in one sample; 0 for no limit.
    AovRequest layers;
    std::shared_ptr<const SplitSumSettings> split_sum;  // Null for path tracing.

    bool allows_light_paths() const {
        return caustics != Caustics::off && (max_depth == unlimited || max_depth > 2);
    }
    bool uses(Technique technique) const { return !is_left_out[size_t(technique)]; }
};

PluginList integrator_plugins();

}  // namespace scrim
