#pragma once

#include "bsdf/materials/kulla_conty_controls.h"
#include "scene/realtime/split_sum_settings.h"
#include "scene/shot.h"

namespace scrim {

/// Lights a `kulla_conty` from tables and prefiltered maps, with no shadows, as a game does.
class SplitSum {
public:
    /// Bakes what the shot has not brought.
    explicit SplitSum(const Shot& shot);

    Rgb background(const Vec3& direction) const;
    Rgb shade(const Frame& frame, const Vec3& to_viewer, const KullaContyControls& controls) const;

private:
    void choose_slices();
    Vec3 in_maps(const Vec3& direction) const { return to_maps_.lanes().vector(direction); }
    Vec3 dominant_direction(const Vec3& view, Float alpha) const;
    Rgb sampled_specular(const Frame& frame, const Vec3& view,
                         const KullaContyControls& controls) const;
    Rgb diffuse_light(const Vec3& normal, Float roughness, const Rgb& f0) const;

    const SplitSumSettings& settings_;
    const Environment* environment_;
    Transform to_maps_;
    Rgbf scale_{1};
    std::shared_ptr<const PrefilteredMaps> maps_;
    std::vector<CubeMap> multiple_scattering_, diffuse_;  // Of the chosen basis.
    std::vector<CubeMap> pyramid_;                        // Plain mips, for importance sampling.
};

}  // namespace scrim
