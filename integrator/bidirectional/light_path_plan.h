#pragma once

#include "integrator/bidirectional/emission_sampler.h"
#include "integrator/bidirectional/technique_rates.h"

namespace scrim {

/// How much of each technique a render gets.
struct TechniqueChoice {
    float light_paths = 0;  // For each camera sample.
    bool connects = false, merges = false;
    float kernel_area = 1;  // A factor, which is less where photons are plenty.
};

/// All that is settled about a render's light paths before its first pass.
struct LightPathPlan {
    /// With blind emission, and no light paths.
    explicit LightPathPlan(const Shot& shot);

    /// What the camera sees.
    struct View {
        BasicFocus<float> bounds;
        float least_pixel_width;  // What is nearer is probably seen in a mirror, from further away.
    };

    View view;
    EmissionSampler emission;
    std::vector<MediumStacks::Interiors> media;  // As `media_around_lights` gives them.
    TechniqueChoice choice;
    float photons_per_path = 0, vertices_per_path = 1;
};

}  // namespace scrim
