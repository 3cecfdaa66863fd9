#include "bsdf/lobes/disney.h"
#include "bsdf/lobes/rough_glass.h"
#include "bsdf/material.h"
#include "bsdf/textures/input.h"

namespace scrim {
namespace {

/// What the solid and the thin form share.
class Disney : public Material {
public:
    explicit Disney(Parameters& in)
        : base_color_(in, "base_color", 0.5F, "The colour of the surface."),
          roughness_(in, "roughness", 0.5F, unit_range, "GGX's alpha is its square."),
          transmission_(in, "spec_trans", 0, unit_range, "Blends from opaque to glass."),
          specular_tint_(in, "spec_tint", 0, unit_range,
                         "Tints the dielectric highlight towards the base colour."),
          anisotropy_(in, "anisotropic", 0, unit_range, "Stretches highlights along u."),
          sheen_(in, "sheen", 0, not_negative, "A glow at grazing angles, for cloth."),
          sheen_tint_(in, "sheen_tint", 0, unit_range, "Tints the sheen towards the base colour."),
          flatness_(in, "flatness", 0, unit_range,
                    "Flattens the diffuse shading, as subsurface scattering would.") {
        if (anisotropy_.constant() != 0.F)
            traits_.anisotropy = MaterialTraits::Anisotropy::in_lobes;
    }

protected:
    static void ignore_sampling_rates(Parameters& in, std::initializer_list<const char*> lobes) {
        for (const char* lobe : lobes)
            in.ignore(std::string(lobe) + "_sampling_rate", "Lobes are picked by their albedo.");
    }

    static Rgb hue_of(const Rgb& color) {
        return select(luminance(color) > 0, color / luminance(color), Rgb(1));
    }

    Microfacets microfacets_for(const Surface& at, Float roughness) const {
        const Float aspect = sqrt(1 - 0.9F * anisotropy_(at));
        return {Microfacets::Shape::ggx, max(square(roughness) / aspect, 1e-3F),
                max(square(roughness) * aspect, 1e-3F)};
    }

    /// The reflection of `fraction` of a dielectric, with the tinted part of it on Schlick's curve.
    DisneyFresnel tinted_fresnel(const Surface& at, const Rgb& color, Float eta,
                                 Float fraction) const {
        const Float tinted = fraction * specular_tint_(at);
        return {eta, fraction - tinted, hue_of(color) * (head_on_reflectance(eta) * tinted),
                tinted};
    }

    static void add_reflection(const SurfacePoint& at, const Microfacets& microfacets,
                               const DisneyFresnel& fresnel, LobeStack& lobes) {
        // Rough microfacets reflect more than the flat surface does head-on, hence the floor.
        const Float albedo = mean(fresnel(saturate(at.to_viewer.z))) +
                             0.05F * (fresnel.dielectric_fraction + fresnel.grazing);
        lobes.add(at, RoughReflectionLobe(at.to_viewer, microfacets, fresnel),
                  {LobeLabel::specular, where(is_above(at.to_viewer), albedo)});
    }

    void add_diffuse(const SurfacePoint& at, const Rgb& color, Float roughness, Float fraction,
                     Float sheen_share, LobeStack& lobes) const {
        const Rgb sheen = mix(Rgb(1), hue_of(color), sheen_tint_(at.surface)) *
                          (sheen_(at.surface) * sheen_share);
        const DisneyDiffuseLobe lobe{
            {at.to_viewer, color * fraction}, roughness, flatness_(at.surface), sheen};
        const Float albedo =
            where(is_above(at.to_viewer), mean(lobe.lambert.albedo) + 0.1F * mean(sheen));
        if (!all(albedo == 0)) lobes.add(at, lobe, {LobeLabel::diffuse, albedo});
    }

    ColorInput base_color_;
    ScalarInput roughness_, transmission_;

private:
    ScalarInput specular_tint_, anisotropy_, sheen_, sheen_tint_, flatness_;
};

class Principled final : public Disney {
public:
    explicit Principled(Parameters& in)
        : Disney(in),
          metallic_(in, "metallic", 0, unit_range, "Blends from dielectric to metal."),
          specular_(in, "specular", 0.5F, {0, 12}, "The head-on reflectance, in units of 8%."),
          eta_(in, "eta", 1.5F, positive,
               "The relative index of refraction, in place of `specular`."),
          has_eta_(in.has("eta")),
          clear_coat_(in, "clearcoat", 0, not_negative, "The strength of a second highlight."),
          clear_coat_gloss_(in, "clearcoat_gloss", 0, unit_range, "Its sharpness.") {
        ignore_sampling_rates(in, {"main_specular", "clearcoat", "diffuse_reflectance"});
        if (has_eta_ && in.has("specular")) in.fail(R"(takes "eta" or "specular", not both)");
        traits_.transmits = transmission_.constant() != 0.F;
        if (traits_.transmits)
            traits_.ior = traits_.radiance_ior =
                has_eta_ ? eta_.average() : eta_of(specular_.average());
    }

    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const override {
        const Rgb color = base_color_(at.surface);
        const Float roughness = roughness_(at.surface);
        const Float metallic = metallic_(at.surface);
        const Float transmission = transmission_(at.surface);
        const Float eta = eta_at(at);
        const Microfacets microfacets = microfacets_for(at.surface, roughness);

        // The glass lobe carries its own share of the untinted reflection.
        DisneyFresnel fresnel = tinted_fresnel(at.surface, color, eta, 1 - metallic);
        const Float untinted = fresnel.dielectric_fraction / max(1 - metallic, 1e-6F);
        fresnel.dielectric_fraction *= 1 - transmission;
        fresnel.head_on += color * metallic;
        fresnel.grazing += metallic;
        add_reflection(at, microfacets, fresnel, lobes);
        add_diffuse(at, color, roughness, (1 - metallic) * (1 - transmission), 1 - metallic, lobes);
        lobes.add_scaled((1 - metallic) * transmission,
                         [&] { add_glass(at, microfacets, eta, untinted, color, lobes); });
        lobes.add_scaled(where(is_above(at.to_viewer), clear_coat_(at.surface)), [&] {
            const Float alpha = 0.1F - 0.099F * clear_coat_gloss_(at.surface);
            lobes.add(at, ClearCoatLobe{at.to_viewer, alpha, eta},
                      {LobeLabel::second_specular, 0.05F});
        });
    }

private:
    template <class Real>
    static Real eta_of(Real specular) {
        using std::sqrt;
        return 2 / (1 - sqrt(0.08F * specular)) - 1;
    }

    Float eta_at(const SurfacePoint& at) const {
        const Float eta = (has_eta_ ? eta_(at.surface) : eta_of(specular_(at.surface))) /
                          at.shading.outer_ior_or(1);
        return traits_.transmits ? select(abs(eta - 1) < 1e-3F, 1.001F, eta)
                                 : eta;  // Glass needs a boundary.
    }

    static void add_glass(const SurfacePoint& at, const Microfacets& microfacets, Float eta,
                          Float front_reflection, const Rgb& color, LobeStack& lobes) {
        const Mask is_inside = at.to_viewer.z < 0;
        const SurfacePoint facing = at.facing_viewer();
        const Float across = select(is_inside, 1 / eta, eta),
                    radiance_eta = at.radiance_eta(across);
        const RoughGlassLobe glass{facing.to_viewer, microfacets, across,
                                   Rgb(select(is_inside, 1, front_reflection)),
                                   per_channel(safe_sqrt, color) * square(across / radiance_eta)};
        lobes.add(facing, glass, {LobeLabel::boundary, 1, radiance_eta});
    }

    ScalarInput metallic_, specular_, eta_;
    bool has_eta_;
    ScalarInput clear_coat_, clear_coat_gloss_;
};

class PrincipledThin final : public Disney {
public:
    explicit PrincipledThin(Parameters& in)
        : Disney(in),
          eta_(in, "eta", 1.5F, positive, "The relative index of refraction of the sheet."),
          translucency_(in, "diff_trans", 0, {0, 2},
                        "Moves diffuse light from the front to the back; 1 splits it evenly.") {
        ignore_sampling_rates(in, {"specular_reflectance", "specular_transmittance",
                                   "diffuse_reflectance", "diffuse_transmittance"});
        traits_.transmits = transmission_.constant() != 0.F || translucency_.constant() != 0.F;
    }

    void add_lobes(const SurfacePoint& either_side, LobeStack& lobes) const override {
        const SurfacePoint at = either_side.facing_viewer();
        const SurfacePoint behind = at.seen_through();
        const Rgb color = base_color_(at.surface);
        const Float roughness = roughness_(at.surface);
        const Float clear = transmission_(at.surface);
        const Float translucency = 0.5F * translucency_(at.surface);

        const Float front = (1 - clear) * (1 - translucency);
        add_diffuse(at, color, roughness, front, front, lobes);
        lobes.add_scaled((1 - clear) * translucency, [&] {
            lobes.add(behind, DiffuseLobe{at.to_viewer, color},
                      {LobeLabel::backlight, mean(color)});
        });
        lobes.add_scaled(clear, [&] {
            const Float eta = eta_(at.surface);
            add_reflection(at, microfacets_for(at.surface, roughness),
                           tinted_fresnel(at.surface, color, eta, 1), lobes);
            const Microfacets blurred = microfacets_for(
                at.surface, (0.65F * eta - 0.35F) * roughness);  // Burley 2015, figure 15.
            lobes.add(behind, ThinTransmissionLobe{{at.to_viewer, blurred, {eta, color}}},
                      {LobeLabel::transmission, mean(color)});
        });
    }

private:
    ScalarInput eta_, translucency_;
};

}  // namespace

extern const Plugin principled_plugin{
    "bsdf", "principled",
    "Disney's all-purpose material, as in Mitsuba. It does not conserve energy.",
    construct<Principled>};
extern const Plugin principled_thin_plugin{
    "bsdf", "principledthin", "The same for a thin sheet, such as a leaf or a lampshade.",
    construct<PrincipledThin>};

}  // namespace scrim
