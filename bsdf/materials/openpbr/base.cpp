#include "bsdf/materials/openpbr/base.h"

namespace scrim {

OpenPbrBase::OpenPbrBase(Parameters& in, const OpenPbrCoat& coat)
    : is_thin_walled_(in.flag("geometry_thin_walled", false,
                              "A sheet with no inside, such as a leaf, a pane or a bubble.")),
      weight_(in, "base_weight", 1, unit_range, "A factor on `base_color`."),
      color_(in, "base_color", 0.8F, "The diffuse colour, or a metal's colour head-on."),
      metalness_(in, "base_metalness", 0, unit_range, "0 is a dielectric, and 1 is a metal."),
      specular_(in),
      diffuse_(in, is_thin_walled_),
      transmission_(in, is_thin_walled_),
      may_be_clear_(has_glass() && is_thin_walled_ && !transmission_.always_blurs(specular_)) {
    const bool has_one_metal =
        metalness_.constant() != 0.F && weight_.constant() && color_.constant();
    specular_.fold_constants(
        coat, has_one_metal ? std::optional(color_.average() * weight_.average()) : std::nullopt);
    if (!has_dielectric())
        in.note_idle({"base_diffuse_roughness", "specular_ior", "specular_f0_tint",
                      "specular_reflection_scale", "subsurface_weight", "transmission_weight"},
                     "it is all metal");
    if (metalness_.constant() == 0.F && (transmission_.is_whole() || diffuse_.is_all_subsurface()))
        in.note_idle({"base_weight", "base_color"}, "it has no diffuse or metal part");
}

MaterialTraits OpenPbrBase::traits() const {
    if (!has_dielectric()) return {};
    using enum MaterialTraits::SeeThrough;
    return {.transmits = has_glass() || diffuse_.transmits(),
            .see_through = may_be_clear_ ? always : never,
            .has_subsurface = diffuse_.has_subsurface(),
            .disperses = transmission_.disperses(),
            .ior = is_solid_glass() ? specular_.mean_ior() : 1,
            .solid = transmission_.solid()};
}

Rgb OpenPbrBase::diffuse_color(const Surface& at) const {
    return diffuse_.at(at, saturate(color_(at)), weight_(at)).albedo() *
           ((1 - metalness_(at)) * (1 - transmission_.weight(at)));
}

void OpenPbrBase::add_lobes(const ShadingPoint& point, const OpenPbrCoat::State& coat,
                            float radiance_ior, const CoveredLobes& lobes) const {
    const SurfacePoint& smooth = point.smooth;
    const Surface& at = smooth.surface;
    const Float metal = metalness_(at), clear = transmission_.weight(at);
    const OpenPbrDiffuse::State diffuse = diffuse_.at(at, saturate(color_(at)), weight_(at));
    const OpenPbrSpecular::Dielectric dielectric = specular_.dielectric(smooth, coat);
    std::optional<MetalReflectance> conductor;
    if (any(metal > 0)) conductor = specular_.metal(smooth, coat, diffuse.color * diffuse.weight);

    const Float own_roughness = point.roughened(specular_.roughness()(at));
    const Float roughness = any(coat.influence > 0) ? coat.roughened(own_roughness) : own_roughness;
    const GgxSurface surface = specular_.roughness().surface(point.tilted, roughness);

    // Light that glass lets in, or holds within, does not bounce in the coat.
    Rgb darkening(1);
    if (any(coat.darkening > 0)) {
        const Rgb albedo =
            mix(mix(mix(diffuse.albedo(), Rgb(1), clear), Rgb(1), dielectric.f0),
                conductor ? saturate(conductor->f0 * conductor->weight) : Rgb(0), metal);
        const Float diffuseness = mix(Float(1), own_roughness, mix(dielectric.f0, Float(1), metal));
        darkening = select(is_in_glass(smooth), darkening,
                           coat.darkened(albedo, diffuseness, surface.at.to_viewer.z));
    }

    LobeStack& stack = lobes.stack;
    stack.add_scaled(darkening * metal, [&] {
        point.add(stack, [&] {
            if (!conductor) return;
            surface.add(*conductor, surface.reflection_of(*conductor), LobeLabel::specular, lobes);
        });
    });
    stack.add_scaled(darkening * ((1 - metal) * (1 - clear)),
                     [&] { add_dielectric(point, surface, dielectric, diffuse, lobes); });
    stack.add_scaled((1 - metal) * clear, [&] {
        point.add(stack, [&] {
            if (is_thin_walled_) return transmission_.add_sheet(surface, dielectric, smooth, lobes);
            transmission_.add_solid(surface, dielectric, coat, smooth, radiance_ior, lobes);
        });
    });
}

void OpenPbrBase::add_dielectric(const ShadingPoint& point, const GgxSurface& surface,
                                 const OpenPbrSpecular::Dielectric& dielectric,
                                 const OpenPbrDiffuse::State& diffuse,
                                 const CoveredLobes& lobes) const {
    const GgxSurface::Reflection reflection = surface.reflection_of(dielectric.reflectance);
    lobes.stack.add_where(~is_black(reflection.albedo), [&] {
        point.add(lobes.stack, [&] {
            surface.add(
                TintedReflectance<DielectricReflectance>{dielectric.reflectance, dielectric.tint},
                reflection, LobeLabel::specular, lobes);
        });
    });
    lobes.stack.add_scaled(1 - reflection.albedo, [&] {
        diffuse_.add_lobes(point, diffuse, is_in_glass(point.smooth), lobes);
    });
}

}  // namespace scrim
