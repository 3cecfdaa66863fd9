#pragma once

#include "integrator/aov/lpe_automaton.h"
#include "integrator/prelit/prelit_layout.h"
#include "scene/shot.h"

namespace scrim {

/// The AOVs of one render, and the film channels that collect each. A channel is an index into
/// a slot's sums, and -1 stands for a set that nobody asked for.
struct AovLayout {
    /// Throws InputError.
    AovLayout(const Shot& shot, Diagnostics& diagnostics)
        : AovLayout(shot, shot.settings.layers, diagnostics) {}
    AovLayout(const Shot& shot, const AovRequest& request, Diagnostics& diagnostics);

    /// For a shot whose warnings have been given.
    static AovLayout as_requested(const Shot& shot) {
        Diagnostics already_reported;
        return {shot, already_reported};
    }

    static AovLayout beauty_alone(const Shot& shot);

    /// How an AOV is made from its channels.
    enum class Kind {
        light,
        mean,
        id_matte,
        pixel_centre,
        albedo,
        raw,
        catcher,
        shadow,
        variance,
        object_mattes,
        material_mattes,
        photographed,
        multiplier,
        synthetic
    };

    struct Aov {
        std::string name;
        std::vector<std::string> suffixes;  // None for a bare channel.
        Kind kind;
        int channel;
        bool is_exact = false;    // Stored with 32 bits even when colour is half.
        bool takes_rest = false;  // What no path explains: of a plate, or of a catcher's shadow.
    };

    /// A set of AOVs that divide the paths among them, three channels each.
    struct Subsets {
        LpeAutomaton automaton;
        int channel;
    };

    struct DataAov {
        SurfaceValue value;
        int channel;  // The first of three.
        bool is_filtered;
    };

    /// A shadow group holds the light with nothing in the way, and then the light that arrived.
    static constexpr int shadow_width = 6;

    /// Samples are split into runs, each of which holds its light and its count.
    static constexpr int most_runs = 8;
    static constexpr int run_width = 4;

    /// Later samples start at the first run again.
    static int samples_in_runs(const SamplerSettings& sampler) {
        return sampler.is_open_ended() ? std::min(sampler.first_count(), 32)
                                       : sampler.first_count();
    }

    int run_channel_of(int64_t sample) const {
        return runs + int(sample * run_count / samples_in_all_runs % run_count) * run_width;
    }

    bool routes_light() const {
        return light_groups >= 0 || shadow_groups >= 0 || runs >= 0 || !subsets.empty();
    }
    bool has_data_aovs() const { return !data_aovs.empty() || has_id_mattes; }

    std::vector<Aov> aovs;
    int channel_count = 0;

    /// The number of the light that stands for plates, probes and mattes.
    int photograph() const { return int(group_of_light.size()) - 1; }

    bool is_prelit;
    PrelitLayout prelit;
    std::vector<int32_t> group_of_light, end_of_light, ray_mask_of_light;
    int light_groups = -1, shadow_groups = -1, runs = -1, catcher = -1, diffuse_color = -1;
    int run_count = 0, samples_in_all_runs = 1;
    std::vector<Subsets> subsets;
    std::vector<DataAov> data_aovs;
    bool has_id_mattes = false;
    bool is_deep;
};

bool is_shading_layer(const std::string& name);

}  // namespace scrim
