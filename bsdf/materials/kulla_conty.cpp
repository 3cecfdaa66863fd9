#include "bsdf/lobes/fresnel.h"
#include "bsdf/material.h"
#include "bsdf/materials/microfacet_lobes.h"
#include "bsdf/textures/input.h"

namespace scrim {
namespace {

class KullaConty final : public Material {
public:
    explicit KullaConty(Parameters& in)
        : albedo_(in, "albedo", 0.5F, "The colour of the diffuse base. Make it 0 for a metal."),
          f0_(in, "f0", 0.04F, "The reflectance head-on. Above 0.99 it counts as 0.99."),
          edge_tint_(
              in, "edgetint", 0,
              "How the reflection's colour leans towards grazing angles. 0 is a dielectric."),
          roughness_(in, "roughness", 0.3F, unit_range,
                     "0 is a mirror. GGX's alpha is its square."),
          anisotropy_(in, "anisotropy", 0, unit_range, "Stretches highlights along u."),
          coupling_(in.choice<Coupling>("coupling", {"exact", "imageworks", "edgetint"},
                                        "What the base receives. `exact` loses and gains nothing; "
                                        "the other two are for comparison.")),
          tables_({{ggx_microfacets, roughness_.constant(), anisotropy_.constant()},
                   f0_.constant(),
                   edge_tint_.constant(),
                   coupling_ == Coupling::exact},
                  in.context().tables()) {
        traits_.is_native = true;
        if (anisotropy_.constant() != 0.F)
            traits_.anisotropy = MaterialTraits::Anisotropy::in_controls;
    }

    void add_lobes(const SurfacePoint& either_side, LobeStack& lobes) const override {
        const SurfacePoint at = either_side.facing_viewer();
        const Rgb f0 = saturate(f0_(at.surface));
        const Rgb edge_tint = saturate(edge_tint_(at.surface));
        const Float roughness = roughness_(at.surface);
        const Float anisotropy = anisotropy_(at.surface);
        if (at.shading.mode == ShadingMode::real_time)
            return lobes.add_controls(at, {saturate(albedo_(at.surface)), f0, edge_tint, roughness,
                                           anisotropy, coupling_});
        const EnergyTables::Passed passed = tables_.at(roughness, anisotropy, f0, edge_tint);
        const ConductorFresnel fresnel = ConductorFresnel::from_edge_tint(f0, edge_tint);

        const Float is_mirror = select(square(roughness) < mirror_alpha, 1.F, 0.F);
        lobes.add_scaled(is_mirror, [&] { lobes.add_mirror(at, fresnel(at.to_viewer.z)); });
        lobes.add_scaled(1 - is_mirror, [&] {
            add_compensated_reflection(at, ggx_microfacets(roughness, anisotropy), fresnel,
                                       passed.surface, passed.multiple_scattering_tint(),
                                       1 - mean(passed(at.to_viewer)), LobeLabel::specular, lobes);
        });

        Rgb albedo = saturate(albedo_(at.surface));
        if (coupling_ == Coupling::edge_tint) albedo *= 1 - edge_tint;
        if (all(is_black(albedo))) return;
        const Rgb mean_passed = passed.mean();
        const CoatedDiffuseLobe base(at.to_viewer, albedo * per_channel(normaliser, mean_passed),
                                     passed);
        lobes.add(at, base, {LobeLabel::diffuse, mean(base.base.albedo * mean_passed)});
    }

private:
    ColorInput albedo_, f0_, edge_tint_;
    ScalarInput roughness_, anisotropy_;
    Coupling coupling_;
    EnergyTables tables_;
};

}  // namespace

extern const Plugin kulla_conty_plugin{"bsdf", "kulla_conty",
                                       "Plastic to metal with no energy lost at any roughness, on "
                                       "both sides; see [materials](materials.md).",
                                       construct<KullaConty>};

}  // namespace scrim
