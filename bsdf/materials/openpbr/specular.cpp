#include "bsdf/materials/openpbr/specular.h"

#include "bsdf/materials/albedo_scaling.h"
#include "core/runtime/table_cache.h"

namespace scrim {
namespace {

constexpr float nanometres_per_micrometre = 1000;

/// The index that reflects `weight` times as much head-on.
Float weighted_ior(Float ior, Float weight) {
    if (all(weight == 1)) return ior;
    const Float amplitude = clamp((ior - 1) / (ior + 1) * sqrt(weight), -0.9999F, 0.9999F);
    return select(weight == 1, ior, (1 + amplitude) / (1 - amplitude));
}

/// Gulbrandsen's edge tint is taken as the reflectance at the dip, which comes near real metals.
Complex<Rgb> metal_ior(const Rgb& f0, const Rgb& edge_color) {
    constexpr float f0_limit = 0.9999F;  // So that white loses nothing under a film.
    const Rgb edge_tint =
        saturate(edge_color * mix(f0, Rgb(1), schlick_weight(MetalReflectance::dip_cosine)));
    const ConductorFresnel metal = ConductorFresnel::from_edge_tint(f0, edge_tint, f0_limit);
    return {metal.eta, metal.k};
}

std::unique_ptr<ColorCurve> curve_of(const auto& reflectance) {
    return std::make_unique<ColorCurve>([&](Float root) { return reflectance(square(root)); });
}

}  // namespace

OpenPbrSpecular::OpenPbrSpecular(Parameters& in)
    : weight_(in, "specular_weight", 1, not_negative,
              "A factor on the reflection head-on. A dielectric's index changes to match."),
      color_(in, "specular_color", Rgbf(1), ColorUse::reflectance_or_more,
             "Tints a dielectric's reflection, up to 1, and a metal's near its edges."),
      roughness_(in, "specular", 0.3F, "geometry_tangent"),
      ior_(in, "specular_ior", 1.5F, positive, "The dielectric's index of refraction."),
      f0_tint_(in, "specular_f0_tint", Rgbf(1), ColorUse::reflectance_or_more,
               "Tints a dielectric's reflection head-on, and not at its edges. Not in the "
               "standard."),
      reflection_scale_(in, "specular_reflection_scale", 1, unit_range,
                        "A factor on a dielectric's reflection at all angles, which leaves its "
                        "index as it is. Not in the standard."),
      film_weight_(in, "thin_film_weight", 0, unit_range,
                   "How much of the base has an iridescent film."),
      film_thickness_(in, "thin_film_thickness", 0.5F, not_negative, "In micrometres."),
      film_ior_(in, "thin_film_ior", 1.4F, positive, "The film's index of refraction.") {
    if (film_weight_.constant() == 0.F) {
        in.note_idle({"thin_film_thickness", "thin_film_ior"}, R"("thin_film_weight" is 0)");
        return;
    }
    coherence_ = in.context().tables().get<SpectralCoherence>(
        SpectralCoherence::Key{in.working_space().chromaticities()});
}

void OpenPbrSpecular::fold_constants(const OpenPbrCoat& coat, const std::optional<Rgbf>& metal_f0) {
    if (!coherence_ || !film_weight_.constant() || !film_thickness_.constant() ||
        !film_ior_.constant() || !coat.has_one_index())
        return;
    const SurfacePoint anywhere = any_point({0, 0, 1});
    const OpenPbrCoat::State above = coat.at(anywhere);
    if (has_one_index() && f0_tint_.constant()) {
        DielectricReflectance unscaled = dielectric(anywhere, above).reflectance;
        unscaled.scale = 1;
        folded_dielectric_ = curve_of(unscaled);
    }
    if (metal_f0 && color_.constant()) {
        MetalReflectance unscaled = metal(anywhere, above, *metal_f0);
        unscaled.weight = 1;
        folded_metal_ = curve_of(unscaled);
    }
}

FilmLayer OpenPbrSpecular::film_at(const SurfacePoint& at, const OpenPbrCoat::State& coat,
                                   const std::unique_ptr<ColorCurve>& folded) const {
    if (!coherence_) return {};
    const Float outer = at.shading.outer_ior_or(1);
    return {{.coherence = coherence_.get(),
             .thickness = film_thickness_(at.surface) * nanometres_per_micrometre,
             .ior = film_ior_(at.surface),
             .upper_ior = outer * mix(Float(1), coat.ior, coat.influence),
             .cosine_ior = outer},
            film_weight_(at.surface),
            all(outer == 1) ? folded.get() : nullptr};
}

// A coat lowers the contrast at the base, but two parallel boundaries bend light as the base's own
// index would alone.
OpenPbrSpecular::Dielectric OpenPbrSpecular::dielectric(const SurfacePoint& at,
                                                        const OpenPbrCoat::State& coat) const {
    const Surface& surface = at.surface;
    const Float outer = at.shading.outer_ior_or(1), ior = ior_(surface), weight = weight_(surface);
    Float contrast = contrast_of(ior, outer);
    if (any(coat.influence > 0))
        contrast = mix(contrast, contrast_of(ior, outer * coat.ior), coat.influence);

    // The index takes on the tint's brightness, which leaves only its hue to the reflection.
    const Rgb f0_tint = f0_tint_(surface);
    const Float f0_gain = max_channel(f0_tint);
    DielectricReflectance reflectance{.eta = weighted_ior(contrast, weight * f0_gain),
                                      .scale = reflection_scale_(surface),
                                      .layer = film_at(at, coat, folded_dielectric_)};
    const Float f0 = head_on_reflectance(reflectance.eta) * reflectance.scale;
    const Rgb head_on_loss = (Rgb(f0_gain) - f0_tint) * (f0 / max(f0_gain * (1 - f0), 1e-9F));

    // A film of no thickness must leave that contrast as it is.
    if (ThinFilm& film = reflectance.layer.film; coherence_) {
        reflectance.lower_ior =
            film.upper_ior * select(ior < film.upper_ior, 1 / reflectance.eta, reflectance.eta);
        film.cosine_ior = min(outer, reflectance.lower_ior);
    }
    return {.reflectance = reflectance,
            .tint = {saturate(color_(surface)), head_on_loss},
            .f0 = f0,
            .ior = weighted_ior(ior, weight)};
}

MetalReflectance OpenPbrSpecular::metal(const SurfacePoint& at, const OpenPbrCoat::State& coat,
                                        const Rgb& f0) const {
    const Rgb edge_color = color_(at.surface);
    const FilmLayer layer = film_at(at, coat, folded_metal_);
    const bool needs_ior = coherence_ && layer.folded == nullptr;
    return {f0, MetalReflectance::dip_for(f0, edge_color), weight_(at.surface),
            needs_ior ? metal_ior(f0, edge_color) : Complex<Rgb>{}, layer};
}

float OpenPbrSpecular::mean_ior() const {
    return weighted_ior(ior_.average(), weight_.average())[0];
}

}  // namespace scrim
