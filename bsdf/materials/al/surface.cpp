#include "bsdf/materials/al/arnold_only.h"
#include "bsdf/materials/al/base.h"
#include "bsdf/materials/al/glass.h"
#include "bsdf/materials/al/ids.h"
#include "bsdf/materials/al/ray_controls.h"

namespace scrim {
namespace {

/// Langlands 2014, "Physically based shader design in Arnold": two coats over a base in which
/// diffuse, subsurface, backlight, glass and emission stand side by side.
class AlSurface final : public Material {
public:
    explicit AlSurface(Parameters& in)
        : bump_(in),
          base_(in, bump_),
          coats_(in, bump_),
          emission_(in, "emission", 0, 1, "Radiance from both sides, under the coats."),
          opacity_(in, "opacity", Rgbf(1), ColorUse::reflectance_or_more,
                   "1 or more is opaque, and 0 is not there. It thins shadows too."),
          is_opaque_(min_channel(opacity_.constant().value_or(Rgbf(0))) >= 1),
          glass_(in, coats_, bump_),
          ids_(in) {
        ignore_arnold_surface_controls(in);
        const bool is_leaky = !is_opaque_ || base_.transmits() || glass_.replaces_caustics();
        using enum MaterialTraits::SeeThrough;
        traits_ = {.transmits = !is_opaque_ || base_.transmits() || !glass_.is_off(),
                   .see_through = !is_opaque_ || glass_.replaces_caustics() ? always : never,
                   .has_subsurface = base_.has_subsurface(),
                   .overrides_paths = base_.overrides_paths() || coats_.overrides_paths() ||
                                      glass_.overrides_paths(),
                   .replaces_caustics = glass_.replaces_caustics(),
                   .is_native = true,
                   .ior = glass_.mean_ior(),
                   .radiance_ior = is_leaky ? 1 : glass_.mean_ior(),
                   .solid = glass_.solid(),
                   .mean_emission = emission_.is_off() ? Rgbf(0) : emission_.average(),
                   .light_group = read_light_group(in)};
        read_al_matte(in, traits_);
        read_al_trace_sets(in, traits_);
        for (const AlCoat* coat : {&coats_.first(), &coats_.second()}) {
            if (!coat->is_off() && !coat->family().is_isotropic())
                traits_.anisotropy = MaterialTraits::Anisotropy::in_lobes;
        }
    }

    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const override {
        if (at.shading.mode == ShadingMode::subsurface_exit) {
            if (!traits_.has_subsurface) return;
            const ShadingPoint bumped = bump_(at);
            return base_.add_exit(bumped, coats_.add_lobes(bumped, 0, lobes), lobes);
        }
        if (!traits_.overrides_paths) return add_cut_out(at, lobes);
        ByLabel<LobeOverrides> biases;
        base_.set_biases(at.surface, biases);
        biases.at(LobeLabel::specular) = coats_.first().bias(at);
        biases.at(LobeLabel::second_specular) = coats_.second().bias(at);
        glass_.set_biases(at, biases);
        lobes.add_overridden(biases, [&] { add_cut_out(at, lobes); });
    }

    Rgb look_up(Quantity which, const SurfacePoint& at) const override {
        if (which == Quantity::diffuse_color) {
            const Rgb diffuse = base_.diffuse(at.surface);
            return diffuse /
                   max(light_asked(diffuse, base_.backlight(at.surface), glass_.color(at.surface)),
                       1);
        }
        if (which != Quantity::emission) return ids_(which, at.surface);
        if (emission_.is_off()) return Rgb(0);
        return emission_(at.surface) * saturate(opacity_(at.surface)) *
               coats_.cover(coats_.at(bump_(at))).to_viewer;
    }

private:
    static Float light_asked(const Rgb& diffuse, const Rgb& backlight, const Rgb& transmission) {
        return max_channel(diffuse) + max_channel(backlight) + max_channel(transmission);
    }

    void add_cut_out(const SurfacePoint& at, LobeStack& lobes) const {
        if (is_opaque_) return add_stack(at, lobes);
        const Rgb opacity = saturate(opacity_(at.surface));
        lobes.add_scaled(opacity, [&] { add_stack(at, lobes); });
        lobes.add_pass_through(at, 1 - opacity);
    }

    void add_stack(const SurfacePoint& at, LobeStack& lobes) const {
        const Rgb diffuse = base_.diffuse(at.surface);
        const Rgb backlight = base_.backlight(at.surface);
        const Rgb transmission = glass_.color(at.surface);
        const Float asked = light_asked(diffuse, backlight, transmission);
        const Float budget = 1 / max(asked, 1);
        const Float glass_weight = where(asked > 0, max_channel(transmission) / asked);

        const ShadingPoint bumped = bump_(at);
        lobes.add_scaled(glass_weight, [&] {
            const Rgb tint = where(glass_weight > 0, transmission * (budget / glass_weight));
            glass_.add_lobes(bumped, coats_.at(bumped), tint,
                             at.shading.radiance_ior_or(traits_.radiance_ior), lobes);
        });
        if (all(glass_weight == 1)) return;
        const Cover cover = coats_.add_lobes(bumped, 1 - glass_weight, lobes);
        base_.add_lobes(bumped, cover, diffuse * budget, backlight * budget, lobes);
    }

    SurfaceBump bump_;
    AlBase base_;
    AlCoats coats_;

    LobeColor emission_;
    ColorInput opacity_;
    bool is_opaque_;
    AlGlass glass_;
    AlIds ids_;
};

}  // namespace

extern const Plugin al_surface_plugin{
    "bsdf", "al_surface",
    "alShaders' layered surface, for plastic, metal, skin and glass; see "
    "[materials](materials.md). Its own names, such as `specular1Roughness`, work too.",
    construct<AlSurface>};

}  // namespace scrim
