#include "bsdf/lobes/fresnel.h"
#include "bsdf/lobes/rough_reflection.h"
#include "bsdf/material.h"
#include "bsdf/materials/ior.h"
#include "bsdf/materials/measured_conductors.h"
#include "bsdf/materials/roughness.h"

namespace scrim {
namespace {

const MeasuredConductor& read_preset(Parameters& in) {
    return in.row_of(measured_conductors, "material", "none",
                     "A measured metal, which sets `eta` and `k`. `none` is a perfect mirror.");
}

class Metal {
public:
    explicit Metal(Parameters& in) : Metal(in, read_preset(in)) {}

    ConductorFresnel operator()(const Surface& at) const {
        const Float outside = outside_(at);
        return {eta_(at) / outside, k_(at) / outside, tint_(at)};
    }

private:
    Metal(Parameters& in, const MeasuredConductor& preset)
        : eta_(in, "eta", std::bit_cast<Rgbf>(preset.eta), ColorUse::coefficient,
               "The real part of the index of refraction."),
          k_(in, "k", std::bit_cast<Rgbf>(preset.k), ColorUse::coefficient, "Its imaginary part."),
          tint_(in, "specular_reflectance", 1, "A tint on the reflection."),
          outside_(read_ior(in, "ext_eta", "vacuum", "The index outside the metal.")) {}

    ColorInput eta_, k_, tint_;
    ScalarInput outside_;
};

class Conductor final : public Material {
public:
    explicit Conductor(Parameters& in) : metal_(in) {}

    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const override {
        lobes.add_mirror(at, where(is_above(at.to_viewer), metal_(at.surface)(at.to_viewer.z)));
    }

private:
    Metal metal_;
};

class RoughConductor final : public Material {
public:
    explicit RoughConductor(Parameters& in)
        : metal_(in), roughness_(in, Roughness::Grain::anisotropic) {
        if (roughness_.is_anisotropic()) traits_.anisotropy = MaterialTraits::Anisotropy::in_lobes;
    }

    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const override {
        const ConductorFresnel fresnel = metal_(at.surface);
        lobes.add(at, RoughReflectionLobe(at.to_viewer, roughness_(at.surface), fresnel),
                  {LobeLabel::specular, mean(fresnel.tint)});
    }

private:
    Metal metal_;
    Roughness roughness_;
};

}  // namespace

extern const Plugin conductor_plugin{"bsdf", "conductor", "Polished metal.", construct<Conductor>};
extern const Plugin rough_conductor_plugin{"bsdf", "roughconductor", "Rough or brushed metal.",
                                           construct<RoughConductor>};

}  // namespace scrim
