#include "bsdf/materials/openpbr/transmission.h"

#include "bsdf/lobes/conserving_glass.h"
#include "bsdf/materials/interior_input.h"
#include "bsdf/materials/ior.h"
#include "core/runtime/table_cache.h"

namespace scrim {
namespace {

/// The boundary of solid glass, from either side.
struct SolidGlassFresnel {
    DielectricReflectance reflectance;
    ReflectionTint reflection_tint;
    Rgb refraction_tint;
    Float eta;
    Float coat_weight, coat_ior;  // Of a coat that lies beyond it.

    FresnelSplit operator()(Float cosine) const {
        const Float far_cosine = refraction_at(cosine, eta).cosine;
        const Float thinner_cosine = select(eta < 1, far_cosine, cosine);
        Rgb passed = where(far_cosine > 0, 1 - reflectance(thinner_cosine));
        if (any(coat_weight > 0))
            passed *= 1 - coat_weight * dielectric_reflectance(far_cosine, coat_ior);
        return {reflection_tint(1 - passed), refraction_tint * passed, saturate(1 - mean(passed))};
    }
};

/// The sum of all the bounces between a sheet's two faces.
struct SheetReflectance {
    DielectricReflectance face;
    Rgb clarity;  // What one crossing leaves.

    Rgb operator()(Float cosine) const {
        const Rgb once = face_at(cosine);
        return once * (Rgb(1) + square(clarity * (1 - once)) *
                                    per_channel(reciprocal, 1 - square(once * clarity)));
    }

    /// Of the light that it does not reflect.
    Rgb transmitted_share(Float cosine) const {
        const Rgb once = face_at(cosine);
        return (1 - once) * clarity / (1 - once * square(clarity));
    }

    Rgb face_at(Float cosine) const {
        return per_channel([](Float c) { return min(c, 0.9999F); }, face(cosine));
    }
};

struct WhiteReflectance {
    Rgb operator()(Float /*cosine*/) const { return Rgb(1); }
};

/// A factor on alpha. Two refractions blur less than a reflection, and not at all at an index of 1.
/// The fit is Kulla and Conty's (2017).
Float blur_of_sheet(Float eta) {
    return sqrt(3.7F * (eta - 1) * square(eta - 0.5F) / (eta * square(eta)));
}

BasicCoefficients<float> glass_interior(const Rgbf& color, float depth, const Rgbf& scatter,
                                        float anisotropy) {
    const Rgbf extinction =
        per_channel([](float c) { return -std::log(std::clamp(c, 1e-6F, 1.F)); }, color);
    // It cannot scatter more than it stops.
    const float excess = std::max(max_channel(scatter - extinction), 0.F);
    return {(extinction + Rgbf(excess)) / depth, scatter / depth,
            std::clamp(anisotropy, -highest_mean_cosine, highest_mean_cosine)};
}

}  // namespace

OpenPbrTransmission::OpenPbrTransmission(Parameters& in, bool is_thin_walled)
    : weight_(in, "transmission_weight", 0, unit_range, "How much of the dielectric is glass."),
      color_(in, "transmission_color", 1,
             "What is left after `transmission_depth`. At a depth of 0, it tints each refraction."),
      tint_(in, "transmission_tint", 1,
            "Tints each refraction, whatever the depth. Not in the standard."),
      dispersion_scale_(in, "transmission_dispersion_scale", 0, not_negative,
                        "1 spreads colours as the Abbe number says."),
      abbe_number_(in, "transmission_dispersion_abbe_number", 20, positive,
                   "Lower spreads them more. Crown glass has 60, and dense flint 25."),
      blurs_(in.flag("transmission_blur", true,
                     "`false` keeps the view through a rough thin wall sharp. Not in the "
                     "standard.")) {
    const float depth = read_even(in, "transmission_depth", 0, not_negative,
                                  "In scene units. Above 0, the inside is a medium.");
    const Rgbf scatter = read_even(in, "transmission_scatter", Rgbf(0), ColorUse::coefficient,
                                   "How often the inside scatters within that depth.");
    const float anisotropy = read_even(in, "transmission_scatter_anisotropy", 0, {-1, 1},
                                       "The mean cosine of that scattering.");
    const int priority = read_priority(in);

    if (is_off() || is_thin_walled) {
        in.note_idle({"transmission_depth", "transmission_scatter", "priority",
                      "transmission_scatter_anisotropy", "transmission_dispersion_scale",
                      "transmission_dispersion_abbe_number"},
                     is_off() ? R"("transmission_weight" is 0)" : "a thin wall has no inside");
        if (is_off())
            in.note_idle({"transmission_color", "transmission_tint", "transmission_blur"},
                         R"("transmission_weight" is 0)");
        return;
    }
    in.note_idle({"transmission_blur"}, "it is not thin-walled");

    std::optional<BasicCoefficients<float>> medium;
    has_depth_ = depth > 0;
    if (has_depth_) {
        medium = glass_interior(even_value(in, "transmission_color", color_), depth, scatter,
                                anisotropy);
        if (max_channel(medium->extinction) == 0) medium.reset();
    } else {
        in.note_idle({"transmission_scatter", "transmission_scatter_anisotropy"},
                     R"("transmission_depth" is 0)");
    }
    if (medium || priority > 0) solid_ = {priority, medium};

    if (dispersion_scale_.constant() == 0.F) {
        in.note_idle({"transmission_dispersion_abbe_number"},
                     R"("transmission_dispersion_scale" is 0)");
        return;
    }
    wavelengths_ = in.context().tables().get<WavelengthSampler>(
        WavelengthSampler::Key{in.working_space().chromaticities()});
}

bool OpenPbrTransmission::always_blurs(const OpenPbrSpecular& specular) const {
    const std::optional<float> roughness = specular.roughness().constant();
    return blurs_ && roughness && specular.has_one_index() &&
           all(square(*roughness) * blur_of_sheet(contrast_of(specular.mean_ior(), 1)) >
               2 * mirror_alpha);
}

/// By Cauchy's formula, through the indices at Fraunhofer's d, F and C lines.
OpenPbrTransmission::Dispersed OpenPbrTransmission::dispersed(const SurfacePoint& at,
                                                              Float ior) const {
    if (!disperses()) return {ior, Rgb(1), false};
    constexpr float d_line = 587.6F, f_line = 486.1F, c_line = 656.3F;
    const PathWavelength& wavelength = at.shading.wavelength;
    const Float spread =
        where(wavelength.is_given(), dispersion_scale_(at.surface) / abbe_number_(at.surface));
    const Float offset =
        (1 / square(wavelengths_->nanometres(wavelength.u())) - 1 / square(d_line)) /
        (1 / square(f_line) - 1 / square(c_line));
    return {
        max(ior + (ior - 1) * spread * offset, 0.01F),
        select((spread > 0) & ~wavelength.is_kept(), wavelengths_->weight(wavelength.u()), Rgb(1)),
        spread > 0};
}

void OpenPbrTransmission::add_solid(const GgxSurface& surface,
                                    const OpenPbrSpecular::Dielectric& dielectric,
                                    const OpenPbrCoat::State& coat, const SurfacePoint& smooth,
                                    float radiance_ior, const CoveredLobes& lobes) const {
    const SurfacePoint& at = surface.at;
    const Mask is_inside = smooth.to_viewer.z < 0;
    const Float outer = at.shading.outer_ior_or(1);
    const auto across = [&](Float inner) {
        return select(is_inside, outer / inner, inner / outer);
    };
    const Dispersed light = dispersed(at, dielectric.ior);
    const Float eta = across(light.ior), radiance_eta = smooth.radiance_eta(across(radiance_ior));

    // Only total reflection depends on the wavelength, so other highlights get no colour noise.
    ReflectionTint reflection_tint =
        select(is_inside, ReflectionTint{Rgb(1), Rgb(0)}, dielectric.tint);
    reflection_tint.color *= select(is_inside | (eta < 1), light.weight, Rgb(1));
    const Rgb color =
        saturate(has_depth_ ? tint_(at.surface) : tint_(at.surface) * color_(at.surface));
    const SolidGlassFresnel fresnel{dielectric.reflectance,
                                    reflection_tint,
                                    color * light.weight / square(radiance_eta),
                                    eta,
                                    where(is_inside, coat.weight),
                                    coat.ior};

    // Between equal indices no microfacet can be found for a direction, and none would bend it.
    const Mask is_smooth = surface.is_smooth | (abs(eta - 1) < 1e-3F);
    lobes.stack.add_where(~is_smooth, [&] {
        lobes.add(
            at,
            ConservingGlassLobe<SolidGlassFresnel>{at.to_viewer, surface.microfacets, eta, fresnel},
            {LobeLabel::boundary, 1, radiance_eta, 1, light.is_split});
    });
    lobes.stack.add_where(is_smooth, [&] {
        const Float cosine = at.to_viewer.z;
        const FresnelSplit split = fresnel(cosine);
        const Vec3 refracted =
            refract(at.to_viewer, {0, 0, 1}, eta, refraction_at(cosine, eta).cosine);
        const Rgb crossing = split.refracted * lobes.tint_at(refracted.z);
        const Rgb mirrored = split.reflected * lobes.tint_at(cosine);
        lobes.stack.add_delta(at, reflect(at.to_viewer, {0, 0, 1}), mirrored,
                              {LobeLabel::specular, mean(mirrored), 1, 1, light.is_split});
        lobes.stack.add_delta(at, refracted, crossing,
                              {LobeLabel::transmission, mean(crossing) * square(radiance_eta),
                               radiance_eta, eta, light.is_split});
    });
}

void OpenPbrTransmission::add_sheet(const GgxSurface& surface,
                                    const OpenPbrSpecular::Dielectric& dielectric,
                                    const SurfacePoint& smooth, const CoveredLobes& lobes) const {
    const SurfacePoint& at = surface.at;
    const Float cosine = at.to_viewer.z,
                eta = contrast_of(dielectric.ior, smooth.shading.outer_ior_or(1));
    const Float path = path_in_layer(cosine, eta);
    const auto crossed = [&](Float c) { return where(c > 0, exp(path * log(clamp(c, 1e-9F, 1)))); };
    const SheetReflectance sheet{dielectric.reflectance, per_channel(crossed, color_(at.surface))};
    const GgxSurface::Reflection reflection = surface.reflection_of(sheet);
    surface.add(TintedReflectance<SheetReflectance>{sheet, dielectric.tint}, reflection,
                LobeLabel::specular, lobes);

    const Float blur = blurs_ ? blur_of_sheet(eta) : 0;
    const Microfacets& own = surface.microfacets;
    const Float factor = min(blur, max(own.alpha_x, 1) / own.alpha_x);
    const GgxSurface beyond = surface.with(
        at.seen_through(), {own.shape, own.alpha_x * factor, own.alpha_y * factor, own.masking});
    lobes.stack.add_scaled(
        (1 - reflection.albedo) * sheet.transmitted_share(cosine) * saturate(tint_(at.surface)),
        [&] {
            beyond.add_rough(WhiteReflectance(), beyond.reflection_of(WhiteReflectance()),
                             LobeLabel::transmission, lobes);
            if (any(beyond.is_smooth))
                lobes.stack.add_pass_through(at, where(beyond.is_smooth, lobes.tint_at(cosine)));
        });
}

}  // namespace scrim
