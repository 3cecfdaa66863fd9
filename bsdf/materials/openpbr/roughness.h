#pragma once

#include "bsdf/lobes/ggx_quadrature.h"
#include "bsdf/lobes/rough_reflection.h"
#include "bsdf/materials/openpbr/covered_lobes.h"
#include "bsdf/textures/input.h"

namespace scrim {

/// GGX microfacets at one hit, which reflect by any Fresnel term. What one bounce loses is given
/// back by scaling it (Turquin 2019).
class GgxSurface {
public:
    GgxSurface(const SurfacePoint& facing, const Microfacets& ggx, const GgxQuadratureTable& table);

    /// The same table, with other microfacets and in another frame.
    GgxSurface with(const SurfacePoint& facing, const Microfacets& ggx) const {
        return {facing, ggx, table_};
    }

    struct Reflection {
        Rgb albedo;
        Rgb gain;  // On one bounce.
    };

    Reflection reflection_of(const auto& fresnel) const {
        if (all(is_smooth)) return {fresnel(at.to_viewer.z), Rgb(1)};
        const Reflection rough = compensated(quadrature_.mean_of(fresnel));
        if (none(is_smooth)) return rough;
        return select(is_smooth, Reflection{fresnel(at.to_viewer.z), Rgb(1)}, rough);
    }

    /// `fresnel` may be a tinted form of the one that `reflection` was made for.
    void add(const auto& fresnel, const Reflection& reflection, LobeLabel label,
             const CoveredLobes& lobes) const {
        const Float cosine = at.to_viewer.z;
        if (any(is_smooth))
            lobes.stack.add_mirror(at, where(is_smooth, fresnel(cosine) * lobes.tint_at(cosine)),
                                   label);
        add_rough(fresnel, reflection, label, lobes);
    }

    /// Only the lanes that are not smooth.
    void add_rough(const auto& fresnel, const Reflection& reflection, LobeLabel label,
                   const CoveredLobes& lobes) const {
        lobes.stack.add_scaled(where(~is_smooth, reflection.gain), [&] {
            lobes.add(at, RoughReflectionLobe(at.to_viewer, microfacets, fresnel),
                      {label, max(mean(reflection.albedo), 0.01F) / mean(reflection.gain)});
        });
    }

    SurfacePoint at;  // Facing the viewer, and turned so that the wider axis is x.
    Microfacets microfacets;
    Mask is_smooth;

private:
    Reflection compensated(const Rgb& mean_fresnel) const;

    const GgxQuadratureTable& table_;
    GgxQuadrature quadrature_;
};

/// The roughness, anisotropy and grain of the base or of the coat.
class OpenPbrRoughness {
public:
    OpenPbrRoughness(Parameters& in, const std::string& layer, float fallback,
                     const std::string& tangent);

    Float operator()(const Surface& at) const { return roughness_(at); }
    std::optional<float> constant() const { return roughness_.constant(); }

    /// With a roughness that other layers may have changed.
    GgxSurface surface(const SurfacePoint& at, Float roughness) const;

    bool is_isotropic() const { return anisotropy_.constant() == 0.F; }

private:
    SurfacePoint along_grain(const SurfacePoint& at) const;

    ScalarInput roughness_, anisotropy_, rotation_;
    TexturePtr tangent_texture_;
    Vec3f tangent_;
    std::shared_ptr<const GgxQuadratureTable> table_;
};

}  // namespace scrim
