#include "bsdf/materials/openpbr/diffuse.h"

#include "bsdf/lobes/oren_nayar.h"

namespace scrim {

OpenPbrDiffuse::OpenPbrDiffuse(Parameters& in, bool is_thin_walled)
    : is_thin_walled_(is_thin_walled),
      roughness_(in, "base_diffuse_roughness", 0, unit_range,
                 "0 is Lambert's law, and 1 is as flat as plaster or dust."),
      subsurface_weight_(in, "subsurface_weight", 0, unit_range,
                         "Fades the diffuse base into subsurface scattering."),
      subsurface_color_(in, "subsurface_color", 0.8F, "The colour of a thick slab of it."),
      radius_(in, "subsurface_radius", 1, not_negative, "Its mean free path, in scene units."),
      radius_scale_(in, "subsurface_radius_scale", {1, 0.5F, 0.25F}, ColorUse::coefficient,
                    "A factor on that, by channel."),
      anisotropy_(in, "subsurface_scatter_anisotropy", 0, {-1, 1},
                  "Above 0, light goes deeper, or through a thin wall.") {
    if (!has_subsurface())
        in.note_idle(
            {"subsurface_radius", "subsurface_radius_scale"},
            is_translucent() ? "a thin wall has no inside" : R"("subsurface_weight" is 0)");
    if (!is_translucent())
        in.note_idle({"subsurface_color", "subsurface_scatter_anisotropy"},
                     R"("subsurface_weight" is 0)");
}

OpenPbrDiffuse::State OpenPbrDiffuse::at(const Surface& at, const Rgb& base_color,
                                         Float base_weight) const {
    if (!is_translucent()) return {base_color, base_weight, Rgb(0), 0};
    return {base_color, base_weight, saturate(subsurface_color_(at)), subsurface_weight_(at)};
}

void OpenPbrDiffuse::add_lobe(const SurfacePoint& at, const Rgb& color, const Rgb& weight,
                              LobeLabel label, const CoveredLobes& lobes) const {
    if (all(is_black(color))) return;
    lobes.stack.add_scaled(weight, [&] {
        const DiffuseLobe lambert{at.to_viewer, color};
        const LobeTraits traits{label, mean(color)};
        if (roughness_.constant() == 0.F) return lobes.add(at, lambert, traits);
        lobes.add(at, EnergyPreservingOrenNayarLobe(lambert, roughness_(at.surface)), traits);
    });
}

void OpenPbrDiffuse::add_lobes(const ShadingPoint& point, const State& state, Mask is_in_glass,
                               const CoveredLobes& lobes) const {
    const Surface& surface = point.smooth.surface;
    const Float beneath = state.subsurface_weight;
    Float reflected = 0, transmitted = 0;  // The parts of `beneath` that take no walk.
    if (transmits()) {
        transmitted = beneath * 0.5F * (1 + anisotropy_(surface));
        reflected = beneath - transmitted;
    } else if (has_subsurface()) {
        const Rgb paths = radius_scale_(surface) * radius_(surface);
        reflected = where(is_in_glass | is_black(paths), beneath);
        // A walk starts just under the surface, and a shorter path would not get out from there.
        const auto lengthened = [&](Float path) { return max(path, 200 * surface.error_bound); };
        const Bssrdf bssrdf =
            Bssrdf::from_medium(state.subsurface_color, per_channel(lengthened, paths),
                                clamp(anisotropy_(surface), -0.99F, 0.99F));
        // The exit has no coat of its own, so this takes the mean cosine of the light there.
        lobes.stack.add_scaled(lobes.tint_at(2.F / 3), [&] {
            lobes.stack.add_bssrdf(point.smooth, bssrdf, beneath - reflected);
        });
    }
    point.add(lobes.stack, [&] {
        const SurfacePoint at = point.tilted.facing_viewer();
        add_lobe(at, state.color, Rgb(state.weight * (1 - beneath)), LobeLabel::diffuse, lobes);
        if (!is_translucent()) return;
        add_lobe(at, Rgb(1), state.subsurface_color * reflected, LobeLabel::diffuse, lobes);
        add_lobe(at.seen_through(), Rgb(1), state.subsurface_color * transmitted,
                 LobeLabel::backlight, lobes);
    });
}

}  // namespace scrim
