#include "bsdf/lobes/diffuse.h"
#include "bsdf/lobes/fresnel.h"
#include "bsdf/lobes/rough_coat.h"
#include "bsdf/lobes/rough_reflection.h"
#include "bsdf/material.h"
#include "bsdf/materials/ior.h"
#include "bsdf/materials/roughness.h"

namespace scrim {
namespace {

class CoatedPigment : public Material {
public:
    explicit CoatedPigment(Parameters& in)
        : ior_(in, "polypropylene"),
          tint_(in, "specular_reflectance", 1, "A tint on the coat's reflection."),
          pigment_(in, "diffuse_reflectance", 0.5F, "The colour under the coat."),
          is_nonlinear_(
              in.flag("nonlinear", false, "Let bounces inside the coat deepen the colour.")) {}

protected:
    /// Light that the coat turns back from inside hits the pigment again, in a geometric series.
    void add_base(const SurfacePoint& at, Float eta, const auto& coat, Float inner_reflectance,
                  LobeStack& lobes) const {
        const Rgb pigment = pigment_(at.surface);
        const Rgb escaping = 1 - (is_nonlinear_ ? pigment : Rgb(1)) * inner_reflectance;
        const CoatedDiffuseLobe lobe(at.to_viewer, pigment / (escaping * square(eta)), coat);
        lobes.add(at, lobe, {LobeLabel::diffuse, mean(lobe.base.albedo)});
    }

    RelativeIor ior_;
    ColorInput tint_;

private:
    ColorInput pigment_;
    bool is_nonlinear_;
};

class Plastic final : public CoatedPigment {
public:
    using CoatedPigment::CoatedPigment;

    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const override {
        const Float eta = ior_(at.surface);
        const DielectricFresnel fresnel{eta, tint_(at.surface)};
        lobes.add_mirror(at, where(is_above(at.to_viewer), fresnel(at.to_viewer.z)));
        add_base(at, eta, SmoothCoat{eta}, diffuse_reflectance_fit(1 / eta), lobes);
    }
};

class RoughPlastic final : public CoatedPigment {
public:
    explicit RoughPlastic(Parameters& in)
        : CoatedPigment(in),
          roughness_(in, Roughness::Grain::isotropic),
          tables_(roughness_.coat_tables(in.context(), ior_.constant())) {}

    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const override {
        const Microfacets microfacets = roughness_(at.surface);
        const DielectricFresnel fresnel{ior_(at.surface), tint_(at.surface)};
        const RoughCoatTables::Coat coat = tables_->at(microfacets.alpha_x, fresnel.eta);
        const Float reflected = max(1 - coat(at.to_viewer), 1e-3F);
        lobes.add(at, RoughReflectionLobe(at.to_viewer, microfacets, fresnel),
                  {LobeLabel::specular, mean(fresnel.tint) * reflected});
        add_base(at, fresnel.eta, coat, coat.inner_reflectance(), lobes);
    }

private:
    Roughness roughness_;
    std::shared_ptr<const RoughCoatTables> tables_;
};

}  // namespace

extern const Plugin plastic_plugin{"bsdf", "plastic", "A diffuse colour under a smooth clear coat.",
                                   construct<Plastic>};
extern const Plugin rough_plastic_plugin{
    "bsdf", "roughplastic", "A diffuse colour under a rough clear coat.", construct<RoughPlastic>};

}  // namespace scrim
