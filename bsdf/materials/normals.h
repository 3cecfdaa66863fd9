#pragma once

#include "bsdf/lobes/lobe_stack.h"
#include "bsdf/materials/tilt.h"
#include "bsdf/textures/input.h"

namespace scrim {

/// A point with the normal that some lobes are shaded by.
struct ShadingPoint {
    const SurfacePoint& smooth;
    SurfacePoint tilted;  // Its view has passed through the `TiltWarp`.
    bool is_tilted;
    Float slope_variance = 0;  // Of the bump that is too fine to see, in x plus y.

    /// `normal` is in the frame of `smooth`, and may have any length.
    static ShadingPoint with_normal(const SurfacePoint& smooth, const Vec3& normal,
                                    Float slope_variance = 0);

    ShadingPoint turned_by(Float turns) const {
        return {smooth, tilted.turned_by(turns), is_tilted, slope_variance};
    }

    /// A roughness, whose square is alpha, with that bump added. It is not raised beyond 1.
    Float roughened(Float roughness) const {
        if (!is_tilted) return roughness;
        const Float both = sqrt(sqrt(min(square(square(roughness)) + slope_variance, 1)));
        return select(slope_variance > 0, max(both, roughness), roughness);
    }

    /// Calls `add_lobes()`, and turns the light that its lobes would leak through the smooth
    /// surface back to their own side.
    void add(LobeStack& lobes, auto&& add_lobes) const {
        if (!is_tilted) return add_lobes();
        lobes.add_warped(TiltWarp(smooth, tilted.frame.normal), add_lobes);
    }
};

/// The bump of the whole surface.
class SurfaceBump {
public:
    explicit SurfaceBump(Parameters& in);

    ShadingPoint operator()(const SurfacePoint& smooth) const;
    bool is_given() const { return height_ || normal_map_; }
    bool reads_tangent_space() const { return reads_tangent_space_; }

    /// Whether its points may have a slope variance.
    bool roughens() const {
        return (height_ && height_->fades()) || (normal_map_ && normal_map_->fades());
    }

private:
    TexturePtr height_;
    ScalarInput scale_;
    TexturePtr normal_map_;
    bool reads_tangent_space_;
};

/// A lobe's own normal, which replaces the bump.
class LobeNormal {
public:
    LobeNormal(Parameters& in, const std::string& lobe, const SurfaceBump& bump);

    ShadingPoint operator()(const ShadingPoint& bumped) const;
    bool is_given() const { return texture_ || constant_; }
    bool roughens() const { return roughens_; }

private:
    TexturePtr texture_;
    std::optional<Vec3f> constant_;
    bool is_in_tangent_space_, roughens_;
};

}  // namespace scrim
