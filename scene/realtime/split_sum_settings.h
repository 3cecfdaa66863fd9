#pragma once

#include "scene/realtime/bake.h"

namespace scrim {

/// What the integrator `split_sum` asks for.
struct SplitSumSettings {
    enum class Dominant { unity, frostbite, mirror };

    /// Only edges need more than one.
    static constexpr int usual_samples = 4;

    explicit SplitSumSettings(Parameters& in);

    Dominant dominant;
    std::optional<Basis> basis;  // Nothing for the cubes themselves.
    int importance_samples;      // 0 for the prefiltered specular map.
    std::shared_ptr<const Bake> bake;
};

}  // namespace scrim
