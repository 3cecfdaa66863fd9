#pragma once

#include "bsdf/material.h"
#include "integrator/path/path.h"
#include "integrator/path/path_column.h"

namespace scrim {

/// Carries out the biased controls of alShaders, which reach beyond the hit that they are set on.
/// A scene that uses none has no such object.
class PathOverrides {
public:
    void reset(int path_count);

    void fork(Int id, Int new_id, Mask active) { states_.fork(id, new_id, active); }

    /// Fills in what the path has been through.
    void recall(const Path& path, ShadingContext& shading) const;

    /// To hair, light from other hair is not indirect.
    void meet_hair(const Path& path, Mask active);

    /// What counts of the light of an emitter that the path ran into.
    Rgb emitted(const Path& path, const Rgb& light) const;

    /// What counts of light that a surface at the path's end has scattered.
    Rgb scattered(const Path& path, const Rgb& light) const;

    /// What counts of the light that the lobes scatter from a light sample.
    Rgb sampled(const Path& path, const LobeStack& lobes, const Vec3& to_light,
                const Rgb& light) const;

    /// Records a bounce off these lobes, and returns a factor for the throughput.
    Rgb follow(const Path& path, const LobeStack& lobes, const BsdfSample& bounce,
               const MaterialTraits& traits, Mask active);

private:
    /// The light at the end of the present ray is direct to the last lobe. All beyond is indirect.
    struct State {
        Rgb direct, indirect;
        Float direct_limit, indirect_limit;
        Float glossy_alpha;
        Int history;
    };

    PathColumn<State> states_;
};

}  // namespace scrim
