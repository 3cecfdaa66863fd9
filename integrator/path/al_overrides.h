#pragma once

#include "integrator/path/path_hooks.h"

namespace scrim {

/// Carries out the biased controls of alShaders, which reach beyond the hit that they are set on.
/// A scene that uses none has no such object.
class AlOverrides final : public PathOverrides {
public:
    explicit AlOverrides(PathColumns& columns)
        : states_(columns, {Rgb(1), Rgb(1), infinity, infinity, 0, 0}) {}

    void before_shading(const Path& path, const MaterialTraits& traits, ShadingContext& shading,
                        Mask active) override;
    Rgb emitted(const Path& path, const Rgb& light) const override;
    Rgb scattered(const Path& path, const Rgb& light) const override;
    Rgb sampled(const ScatteringVertex& vertex, const Vec3& to_light,
                const Rgb& light) const override;
    Rgb follow(const ScatteringVertex& vertex, const BsdfSample& bounce, Mask active) override;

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
