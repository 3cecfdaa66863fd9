#include "scene/prelit/proxy_material.h"

#include "bsdf/lobes/diffuse.h"
#include "bsdf/lobes/fresnel.h"
#include "bsdf/lobes/rough_reflection.h"

namespace scrim {
namespace {

constexpr int most_sources = 64;

RadianceSources read_sources(Parameters& in) {
    RadianceSources sources;
    for (int number = 1; number <= most_sources; ++number) {
        const std::string name = number == 1 ? "radiance" : "radiance_" + std::to_string(number);
        // The reference lists the first for all.
        if (number > 1 && !in.has(name)) continue;
        const ColorInput input(in, name, Rgbf(0), ColorUse::light,
                               "The photographed radiance. Where a `plate` or `probe` has no data, "
                               "`radiance_2` is tried, and so on. With none given, "
                               "the sensor's plate and then the environment map are projected.");
        if (in.has(name)) sources.push_back({input});
    }
    return sources;
}

}  // namespace

ProxyMaterial::ProxyMaterial(Parameters& in)
    : sources_(read_sources(in)),
      fallback_albedo_(in, "fallback_albedo", 0.18F, "Its colour where nothing projects onto it."),
      max_albedo_(in.number("max_albedo", 2, {0, 1e6F}, "A bound on the estimate of its albedo.")),
      roughness_(in, "specular_roughness", 0.2F, unit_range,
                 "Giving this or the index adds a GGX reflection, whose alpha is its square."),
      ior_(in, "specular_ior", 1.5F, positive, "The index of that reflection."),
      is_glossy_(in.has("specular_roughness") || in.has("specular_ior")),
      where_(in.where()) {
    traits_.is_proxy = true;
}

void ProxyMaterial::add_lobes(const SurfacePoint& at, LobeStack& lobes) const {
    const SurfacePoint facing = at.facing_viewer();
    const Rgb albedo = fallback_albedo_(at.surface);
    lobes.add(facing, DiffuseLobe{facing.to_viewer, albedo}, {LobeLabel::diffuse, mean(albedo)});
    if (is_glossy_) add_gloss(at, lobes);
}

void ProxyMaterial::add_white(const SurfacePoint& at, LobeStack& lobes) const {
    const Vec3 head_on(0, 0, 1);
    if (!is_glossy_)
        return lobes.add(at.facing_viewer(), DiffuseLobe{head_on, Rgb(1)}, {LobeLabel::diffuse, 1});
    // Grazing light goes to the gloss, and counts for less.
    const SmoothCoat coat{max(ior_(at.surface), 1)};
    const Float passed = coat(head_on) * (1 - diffuse_reflectance_fit(coat.eta));
    lobes.add(at.facing_viewer(), CoatedDiffuseLobe(head_on, Rgb(1 / passed), coat),
              {LobeLabel::diffuse, 1});
}

void ProxyMaterial::add_gloss(const SurfacePoint& at, LobeStack& lobes) const {
    const SurfacePoint facing = at.facing_viewer();
    const Float alpha = square(roughness_(at.surface));
    const Microfacets microfacets(Microfacets::Shape::ggx, alpha, alpha,
                                  Microfacets::Masking::height_correlated);
    const auto fresnel = [ior = ior_(at.surface)](Float cosine) {
        return Rgb(dielectric_reflectance(cosine, ior));
    };
    lobes.add(facing, RoughReflectionLobe(facing.to_viewer, microfacets, fresnel),
              {LobeLabel::specular, fresnel(facing.to_viewer.z).r});
}

extern const Plugin prelit_plugin{
    "bsdf", "prelit",
    "A proxy for something that was photographed. See [Prelit renders](prelit.md).",
    construct<ProxyMaterial>};

}  // namespace scrim
