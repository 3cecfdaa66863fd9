#include "bsdf/materials/al/base.h"

#include "bsdf/lobes/oren_nayar.h"

namespace scrim {
namespace {

// `empirical` is Christensen and Burley's profile for white, with a mean free path of a seventh.
// The two dipoles become that profile too, fading at their own rate: 3 d = radius / (sqrt(2) pi).
constexpr auto subsurface_modes = std::to_array<SubsurfaceMode>({
    {"cubic", Bssrdf::Model::cubic, 1},
    {"diffusion", Bssrdf::Model::exponential, 0.075F},
    {"directional", Bssrdf::Model::exponential, 0.075F},
    {"empirical", Bssrdf::Model::exponential, 1 / (7 * 0.906F)},
    {"random_walk", Bssrdf::Model::random_walk, exponential_per_cubic_radius},
});

const SubsurfaceMode& read_subsurface_mode(Parameters& in) {
    return in.row_of(subsurface_modes, "sss_mode", "cubic",
                     "`cubic` ends at the reach, and `random_walk` follows the shape. `diffusion` "
                     "and `directional` use the "
                     "profile of `empirical`, fading as fast as their dipoles.");
}

}  // namespace

AlSubsurface::Profile AlSubsurface::read_profile(Parameters& in, int number, float radius,
                                                 const Rgbf& color) {
    const std::string suffix = number == 1 ? "" : std::to_string(number);
    return {{in, "sss_radius" + suffix, radius, not_negative, "A profile's reach, in scene units."},
            {in, "sss_weight" + std::to_string(number), number == 1 ? 1.F : 0.F, not_negative,
             "Its share of the three. If all are 0, the first profile is used."},
            {in, "sss_radius_color" + suffix, color, ColorUse::reflectance_or_more,
             "A factor on its reach, by channel."}};
}

AlSubsurface::AlSubsurface(Parameters& in)
    : mode_(&read_subsurface_mode(in)),
      profiles_{read_profile(in, 1, 1.5F, {0.439F, 0.156F, 0.078F}),
                read_profile(in, 2, 4, {0.439F, 0.08F, 0.018F}),
                read_profile(in, 3, 0.75F, {0.523F, 0.637F, 0.667F})},
      density_(in, "sss_density_scale", 1, positive, "Divides every reach.") {}

Bssrdf AlSubsurface::operator()(const Surface& at, const Rgb& albedo) const {
    Bssrdf subsurface{.albedo = albedo, .model = int(mode_->model)};
    const Float scale = mode_->radius_scale / density_(at);
    for (size_t index = 0; index < profiles_.size(); ++index) {
        const Profile& profile = profiles_[index];
        subsurface.radii[index] =
            per_channel([](Float scaled) { return clamp(scaled, 1e-9F, 1e15F); },
                        profile.color(at) * (profile.radius(at) * scale));
        subsurface.weights[index] = profile.weight(at);
    }
    auto& [first, second, third] = subsurface.weights;
    first = select(first + second + third > 0, first, 1);
    const Float total = first + second + third;
    for (Float& weight : subsurface.weights) weight /= total;
    return subsurface;
}

AlBase::AlBase(Parameters& in, const SurfaceBump& bump)
    : diffuse_(in, "diffuse", 1, 0.5F, "The diffuse base, and subsurface scattering."),
      roughness_(in, "diffuse_roughness", 0, not_negative,
                 "Oren-Nayar, for backlight too. 0 is Lambert, and it counts up to 1."),
      normal_(in, "diffuse", bump),
      diffuse_indirect_(in, "diffuse_indirect_strength", "diffuse_indirect_clamp"),
      backlight_(in, "backlight", 0, 0.18F, "Diffuse light through a thin sheet, such as a leaf."),
      backlight_indirect_(in, "backlight_indirect_strength", ""),
      subsurface_mix_(in, "sss_mix", 0, not_negative,
                      "Fades diffuse and backlight into subsurface scattering, fully at 1."),
      subsurface_(in) {}

void AlBase::add_lobes(const ShadingPoint& bumped, const Cover& cover, const Rgb& diffuse,
                       const Rgb& backlight, LobeStack& lobes) const {
    const SurfacePoint& smooth = bumped.smooth;
    const Float beneath = min(subsurface_mix_(smooth.surface), 1);
    if (has_subsurface())
        lobes.add_bssrdf(smooth, subsurface_(smooth.surface, diffuse), cover.to_viewer * beneath);

    const auto add_diffuse = [&](const SurfacePoint& at, const Rgb& albedo, LobeLabel label) {
        if (all(is_black(albedo))) return;
        const DiffuseLobe lambert{at.to_viewer, albedo};
        const LobeTraits traits{label, mean(albedo)};
        if (roughness_.constant() == 0.F) return lobes.add(at, lambert, traits);
        lobes.add(at, OrenNayarLobe{lambert, min(roughness_(at.surface), 1)}, traits);
    };
    const ShadingPoint own = normal_(bumped);
    const SurfacePoint at = own.tilted.facing_viewer();
    cover.add_beneath(at.frame.normal, lobes, [&](Float factor) {
        const Float scale = (1 - beneath) * cover.to_viewer * factor;
        own.add(lobes, [&] {
            add_diffuse(at, diffuse * scale, LobeLabel::diffuse);
            if (transmits())
                add_diffuse(at.seen_through(), backlight * scale, LobeLabel::backlight);
        });
    });
}

void AlBase::add_exit(const ShadingPoint& bumped, const Cover& cover, LobeStack& lobes) const {
    const ShadingPoint own = normal_(bumped);
    const SurfacePoint at = own.tilted.facing_viewer();
    cover.add_beneath(at.frame.normal, lobes, [&](Float factor) {
        own.add(lobes, [&] {
            lobes.add(at, DiffuseLobe{at.to_viewer, Rgb(factor)}, {LobeLabel::subsurface, 1});
        });
    });
}

void AlBase::set_biases(const Surface& at, ByLabel<LobeOverrides>& biases) const {
    biases.at(LobeLabel::diffuse) = diffuse_indirect_(at);
    biases.at(LobeLabel::backlight) = backlight_indirect_(at);
}

}  // namespace scrim
