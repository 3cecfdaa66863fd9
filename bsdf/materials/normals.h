#pragma once

#include "bsdf/materials/tilt.h"
#include "bsdf/textures/input.h"

namespace scrim {

/// A point with the normal that some lobes are shaded by.
struct ShadingPoint {
    const SurfacePoint& smooth;
    SurfacePoint tilted;
    bool is_tilted;

    /// `normal` is in the frame of `smooth`, and may have any length.
    static ShadingPoint with_normal(const SurfacePoint& smooth, const Vec3& normal);

    /// Calls `add_lobes()`, and keeps its lobes from leaking through the smooth surface.
    void add(LobeStack& lobes, auto&& add_lobes) const {
        if (!is_tilted) return add_lobes();
        lobes.add_attenuated(BumpShadowing(smooth.frame.normal, tilted.frame.normal, true), 1,
                             add_lobes);
    }
};

/// The bump of the whole surface.
class SurfaceBump {
public:
    explicit SurfaceBump(Parameters& in);

    ShadingPoint operator()(const SurfacePoint& smooth) const;
    bool is_given() const { return height_ || normal_map_; }
    bool reads_tangent_space() const { return reads_tangent_space_; }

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

private:
    TexturePtr texture_;
    std::optional<Vec3f> constant_;
    bool is_in_tangent_space_;
};

}  // namespace scrim
