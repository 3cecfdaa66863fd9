#pragma once

#include "bsdf/materials/openpbr/coat.h"
#include "bsdf/materials/openpbr/reflectance.h"

namespace scrim {

/// The controls of the boundary on top of OpenPBR's base, with its thin film.
class OpenPbrSpecular {
public:
    explicit OpenPbrSpecular(Parameters& in);

    /// The dielectric's boundary at one hit.
    struct Dielectric {
        DielectricReflectance reflectance;
        ReflectionTint tint;
        Float f0;
        Float ior;  // By which it refracts, after `specular_weight`.
    };

    Dielectric dielectric(const SurfacePoint& at, const OpenPbrCoat::State& coat) const;
    MetalReflectance metal(const SurfacePoint& at, const OpenPbrCoat::State& coat,
                           const Rgb& f0) const;

    /// Works out a film's colours once, where nothing that they depend on has a texture.
    void fold_constants(const OpenPbrCoat& coat, const std::optional<Rgbf>& metal_f0);

    const OpenPbrRoughness& roughness() const { return roughness_; }
    float mean_ior() const;
    bool has_one_index() const { return weight_.constant() && ior_.constant(); }

private:
    FilmLayer film_at(const SurfacePoint& at, const OpenPbrCoat::State& coat,
                      const std::unique_ptr<ColorCurve>& folded) const;

    ScalarInput weight_;
    ColorInput color_;
    OpenPbrRoughness roughness_;
    ScalarInput ior_;
    ColorInput f0_tint_;
    ScalarInput reflection_scale_;
    ScalarInput film_weight_, film_thickness_, film_ior_;
    std::shared_ptr<const SpectralCoherence> coherence_;  // Null without a film.
    std::unique_ptr<ColorCurve> folded_dielectric_, folded_metal_;
};

}  // namespace scrim
