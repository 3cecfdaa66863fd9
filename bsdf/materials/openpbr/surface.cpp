#include "bsdf/lobes/diffuse.h"
#include "bsdf/lobes/sheen.h"
#include "bsdf/materials/openpbr/base.h"

namespace scrim {
namespace {

/// OpenPBR Surface 1.1: fuzz over a coat over a base. Each layer leaves to the next what it does
/// not reflect towards the viewer.
class OpenPbr final : public Material {
public:
    explicit OpenPbr(Parameters& in)
        : bump_(in),
          normal_(in, "geometry", bump_),
          coat_(in, bump_),
          base_(in, coat_),
          fuzz_weight_(in, "fuzz_weight", 0, unit_range,
                       "How much of the surface has fine fibres."),
          fuzz_color_(in, "fuzz_color", 1, "Their colour."),
          fuzz_roughness_(in, "fuzz_roughness", 0.5F, unit_range,
                          "Low shines only at the edges, like satin, and high is like dust."),
          luminance_(in, "emission_luminance", 0, not_negative,
                     "In nits, of which one is a pixel value of 1. The surface becomes a light."),
          emission_color_(in, "emission_color", Rgbf(1), ColorUse::light, "A factor on that."),
          opacity_(in, "geometry_opacity", 1, "1 is opaque, and 0 is not there. It thins shadows."),
          is_opaque_(opacity_.is_white()) {
        if (!has_fuzz()) in.note_idle({"fuzz_color", "fuzz_roughness"}, R"("fuzz_weight" is 0)");
        traits_ = base_.traits();
        traits_.is_native = true;
        traits_.glows_most_in_front = true;
        if (is_opaque_) {
            traits_.radiance_ior = traits_.ior;
        } else {
            traits_.transmits = true;
            traits_.see_through = MaterialTraits::SeeThrough::always;
        }
        if (!base_.is_isotropic() || !coat_.is_isotropic())
            traits_.anisotropy = MaterialTraits::Anisotropy::in_lobes;
        traits_.light_group = read_light_group(in);
        if (luminance_.constant() == 0.F) {
            in.note_idle({"emission_color", "light_group"}, R"("emission_luminance" is 0)");
            return;
        }
        traits_.mean_emission =
            emission_color_.average() * coat_.mean_filter_of_emission() * luminance_.average();
    }

    void add_lobes(const SurfacePoint& at, LobeStack& lobes) const override {
        if (at.shading.mode == ShadingMode::subsurface_exit) return add_exit(at, lobes);
        if (is_opaque_) return add_layers(at, lobes);
        const Rgb opacity = saturate(opacity_(at.surface));
        if (at.shading.mode != ShadingMode::shadow || base_.may_be_clear())
            lobes.add_scaled(opacity, [&] { add_layers(at, lobes); });
        lobes.add_pass_through(at, 1 - opacity);
    }

    Rgb look_up(Quantity which, const SurfacePoint& at) const override {
        const Surface& surface = at.surface;
        if (which == Quantity::diffuse_color) return base_.diffuse_color(surface);
        if (which != Quantity::emission || !traits_.is_emissive()) return Rgb(0);
        return emission_color_(surface) * coat_.filter_of_emission(surface) *
               saturate(opacity_(surface)) * where(~base_.is_in_glass(at), luminance_(surface));
    }

private:
    bool has_fuzz() const { return fuzz_weight_.constant() != 0.F; }

    void add_layers(const SurfacePoint& at, LobeStack& lobes) const {
        const ShadingPoint base_point = normal_(bump_(at));
        const float radiance_ior = at.shading.radiance_ior_or(traits_.radiance_ior);
        if (coat_.is_off() && !has_fuzz())
            return base_.add_lobes(base_point, {}, radiance_ior, {lobes});

        const Mask is_seen = ~base_.is_in_glass(at);
        const ShadingPoint coat_point = coat_.point_at(at);
        const OpenPbrCoat::State coat = coat_.at(at);
        lobes.add_scaled(add_fuzz(base_point, coat_point, coat.weight, is_seen, lobes), [&] {
            const Float passed = coat_.add_lobes(coat_point, coat, is_seen, lobes);
            const std::optional<CoatTint> tint =
                coat_.tint(at, coat, passed, is_seen, ~is_seen | !base_.is_solid_glass());
            lobes.add_scaled(passed, [&] {
                base_.add_lobes(base_point, coat, radiance_ior, {lobes, tint ? &*tint : nullptr});
            });
        });
    }

    /// Returns the fraction of the view that it leaves to the coat.
    Float add_fuzz(const ShadingPoint& base, const ShadingPoint& coat, Float coat_weight,
                   Mask is_seen, LobeStack& lobes) const {
        if (!has_fuzz()) return 1;
        const Surface& surface = base.smooth.surface;
        const ShadingPoint point =
            base.is_tilted || coat.is_tilted
                ? ShadingPoint::with_normal(
                      base.smooth,
                      base.smooth.frame.to_local(
                          mix(base.tilted.frame.normal, coat.tilted.frame.normal, coat_weight)))
                : base;
        const SurfacePoint at = point.tilted.facing_viewer();
        const Float weight = where(is_seen, fuzz_weight_(surface));
        const Rgb color = saturate(fuzz_color_(surface)) * weight;
        const SheenLobe sheen(at.to_viewer, color, fuzz_roughness_(surface));
        point.add(lobes, [&] {
            lobes.add(at, sheen, {LobeLabel::diffuse, mean(color) * sheen.opacity()});
        });
        return 1 - weight * sheen.opacity();
    }

    /// The lobe by which subsurface light leaves. The layers took their share as it came in.
    void add_exit(const SurfacePoint& at, LobeStack& lobes) const {
        if (!traits_.has_subsurface) return;
        const ShadingPoint point = normal_(bump_(at));
        point.add(lobes, [&] {
            const SurfacePoint facing = point.tilted.facing_viewer();
            lobes.add(facing, DiffuseLobe{facing.to_viewer, Rgb(1)}, {LobeLabel::subsurface, 1});
        });
    }

    SurfaceBump bump_;
    LobeNormal normal_;
    OpenPbrCoat coat_;
    OpenPbrBase base_;
    ScalarInput fuzz_weight_;
    ColorInput fuzz_color_;
    ScalarInput fuzz_roughness_;
    ScalarInput luminance_;
    ColorInput emission_color_;
    ColorInput opacity_;
    bool is_opaque_;
};

}  // namespace

extern const Plugin openpbr_plugin{
    "bsdf", "openpbr",
    "OpenPBR Surface 1.1: metal, plastic, glass and skin under a coat and fuzz, with thin film and "
    "dispersion; see [OpenPBR](openpbr.md).",
    construct<OpenPbr>};

}  // namespace scrim
