#include "bsdf/lobes/fresnel.h"
#include "bsdf/lobes/rough_glass.h"
#include "bsdf/material.h"
#include "bsdf/materials/ior.h"
#include "bsdf/materials/roughness.h"

namespace scrim {
namespace {

class Glass : public Material {
public:
    explicit Glass(Parameters& in)
        : ior_(in, "bk7"),
          reflection_tint_(in, "specular_reflectance", 1, "A tint on reflected light."),
          transmission_tint_(in, "specular_transmittance", 1,
                             "A tint on light that passes through.") {
        traits_.transmits = true;
    }

protected:
    void read_solid(Parameters& in) {
        traits_.ior = traits_.radiance_ior = ior_.mean_inside();
        traits_.outer_ior = ior_.mean_outside();
        if (const int priority = read_priority(in); priority > 0) traits_.solid = {priority};
    }

    RelativeIor ior_;
    ColorInput reflection_tint_, transmission_tint_;
};

class Dielectric final : public Glass {
public:
    explicit Dielectric(Parameters& in) : Glass(in) { read_solid(in); }

    void add_lobes(const SurfacePoint& either_side, LobeStack& lobes) const override {
        const Float eta = ior_.across(either_side);
        const SurfacePoint at = either_side.facing_viewer();
        const Refraction refraction = refraction_at(at.to_viewer.z, eta);
        lobes.add_mirror(at, reflection_tint_(at.surface) * refraction.reflectance);

        // Radiance that comes out of a denser medium spreads over a wider cone.
        const Rgb transmitted = transmission_tint_(at.surface) * (1 - refraction.reflectance);
        const Float radiance_eta = either_side.radiance_eta(eta);
        lobes.add_delta(at, refract(at.to_viewer, {0, 0, 1}, eta, refraction.cosine),
                        transmitted / square(radiance_eta),
                        {LobeLabel::transmission, mean(transmitted), radiance_eta, eta});
    }
};

class ThinDielectric final : public Glass {
public:
    explicit ThinDielectric(Parameters& in) : Glass(in) {
        traits_.see_through = MaterialTraits::SeeThrough::at_cost_of_depth;
    }

    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const override {
        // The sum of all the bounces between the sheet's two faces.
        const Float once = dielectric_reflectance(abs(at.to_viewer.z), ior_(at.surface));
        const Float reflectance = 2 * once / (1 + once);
        lobes.add_mirror(at, reflection_tint_(at.surface) * reflectance);
        lobes.add_pass_through(at, transmission_tint_(at.surface) * (1 - reflectance));
    }
};

class RoughDielectric final : public Glass {
public:
    explicit RoughDielectric(Parameters& in)
        : Glass(in), roughness_(in, Roughness::Grain::anisotropic) {
        read_solid(in);
        if (roughness_.is_anisotropic()) traits_.anisotropy = MaterialTraits::Anisotropy::in_lobes;
    }

    void add_lobes(const SurfacePoint& either_side, LobeStack& lobes) const override {
        const Float eta = ior_.across(either_side);
        const SurfacePoint at = either_side.facing_viewer();
        const Float radiance_eta = either_side.radiance_eta(eta);
        const RoughGlassLobe lobe{at.to_viewer, roughness_(at.surface), eta,
                                  reflection_tint_(at.surface),
                                  transmission_tint_(at.surface) * square(eta / radiance_eta)};

        // Between equal indices there is no boundary, and no facet can be found for a direction.
        const Float is_boundary = select(abs(eta - 1) > 1e-3F, 1.F, 0.F);
        lobes.add_scaled(is_boundary, [&] {
            lobes.add(at, lobe, {LobeLabel::boundary, 1, radiance_eta});
        });
        lobes.add_scaled(1 - is_boundary, [&] {
            lobes.add_pass_through(at, lobe.transmission_tint, LobeLabel::transmission);
        });
    }

private:
    Roughness roughness_;
};

}  // namespace

extern const Plugin dielectric_plugin{
    "bsdf", "dielectric", "The smooth boundary of glass, water or a gem.", construct<Dielectric>};
extern const Plugin thin_dielectric_plugin{
    "bsdf", "thindielectric",
    "A sheet of glass modelled as one surface, which does not bend light.",
    construct<ThinDielectric>};
extern const Plugin rough_dielectric_plugin{"bsdf", "roughdielectric", "Frosted glass.",
                                            construct<RoughDielectric>};

}  // namespace scrim
