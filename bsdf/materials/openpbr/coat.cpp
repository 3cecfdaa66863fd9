#include "bsdf/materials/openpbr/coat.h"

#include "bsdf/lobes/fresnel.h"

namespace scrim {

OpenPbrCoat::OpenPbrCoat(Parameters& in, const SurfaceBump& bump)
    : weight_(in, "coat_weight", 0, unit_range, "How much of the surface has a clear coat."),
      color_(in, "coat_color", 1, "What the coat leaves of light that crosses it twice, head-on."),
      roughness_(in, "coat", 0, "geometry_coat_tangent"),
      ior_(in, "coat_ior", 1.6F, positive, "The coat's index of refraction."),
      darkening_(in, "coat_darkening", 1, unit_range,
                 "1 deepens the base's colour as varnish does, and 0 keeps it."),
      affects_base_(in.flag("coat_affects_base", true,
                            "`false` leaves the base's index and roughness as they are, as in "
                            "glTF. Not in the standard.")),
      normal_(in, "geometry_coat", bump) {
    if (is_off())
        in.note_idle({"coat_color", "coat_roughness", "coat_roughness_anisotropy", "coat_ior",
                      "coat_darkening", "coat_affects_base", "geometry_coat_normal"},
                     R"("coat_weight" is 0)");
}

Float OpenPbrCoat::State::roughened(Float base_roughness) const {
    const Float variance = square(square(base_roughness)) + 2 * square(square(roughness));
    return mix(base_roughness, sqrt(sqrt(min(variance, 1))), influence);
}

Rgb OpenPbrCoat::State::darkened(const Rgb& base_albedo, Float diffuseness, Float cosine) const {
    const Float sent_back =
        min(mix(dielectric_reflectance(cosine, ior),
                1 - (1 - diffuse_reflectance_fit(ior)) / square(ior), diffuseness),
            0.999F);
    return mix(Rgb(1), Rgb(1 - sent_back) / (1 - base_albedo * sent_back), darkening);
}

OpenPbrCoat::State OpenPbrCoat::at(const SurfacePoint& smooth) const {
    if (is_off()) return {};
    const Surface& surface = smooth.surface;
    const Float weight = weight_(surface);
    return {.weight = weight,
            .influence = affects_base_ ? weight : 0,
            .ior = contrast_of(ior_(surface), smooth.shading.outer_ior_or(1)),
            .roughness = roughness_(surface),
            .darkening = weight * darkening_(surface)};
}

// The standard gives the coat the normal without the base's bump.
ShadingPoint OpenPbrCoat::point_at(const SurfacePoint& smooth) const {
    return normal_({smooth, smooth, false});
}

Float OpenPbrCoat::add_lobes(const ShadingPoint& point, const State& state, Mask is_outside,
                             LobeStack& lobes) const {
    const Float weight = where(is_outside, state.weight);
    if (all(weight == 0)) return 1;
    const GgxSurface surface = roughness_.surface(point.tilted, point.roughened(state.roughness));
    const DielectricFresnel fresnel{state.ior, Rgb(1)};
    const GgxSurface::Reflection reflection = surface.reflection_of(fresnel);
    lobes.add_scaled(weight, [&] {
        point.add(lobes,
                  [&] { surface.add(fresnel, reflection, LobeLabel::second_specular, {lobes}); });
    });
    return 1 - weight * reflection.albedo.r;
}

std::optional<CoatTint> OpenPbrCoat::tint(const SurfacePoint& at, const State& state, Float passed,
                                          Mask is_near, Mask is_beyond) const {
    if (is_off() || color_.is_white()) return std::nullopt;
    const auto absorption = [](Float color) { return -0.5F * log(clamp(color, 1e-9F, 1)); };
    return CoatTint{.absorption = per_channel(absorption, color_(at.surface)),
                    .ior = state.ior,
                    .coverage = saturate(1 - (1 - state.weight) / max(passed, 1e-9F)),
                    .viewer_path = where(is_near, path_in_layer(at.to_viewer.z, state.ior)),
                    .is_near = is_near,
                    .is_beyond = is_beyond};
}

}  // namespace scrim
