#include "integrator/realtime/split_sum.h"

#include "bsdf/lobes/energy_tables.h"
#include "bsdf/lobes/fresnel.h"
#include "bsdf/lobes/rough_reflection.h"
#include "core/sampling/sobol.h"
#include "scene/realtime/tables.h"

namespace scrim {
namespace {

constexpr int slice_side = 32;

/// No finer than the environment needs.
PrefilteredMaps prefilter_for_now(const Environment& environment) {
    const auto lat_long_map = environment.lat_long_map();
    if (!lat_long_map)
        return prefilter(
            {8, [&](const Vec3& direction) { return environment.seen_along(direction).radiance; }},
            8);
    const auto side = int(std::bit_ceil(unsigned(lat_long_map->texels().width() / 4)));
    return prefilter(cube_of(*lat_long_map, std::clamp(side, 128, 512)), slice_side);
}

/// An engine works this out for each material. By the root of f0, and the edge tint.
const Table<2>& mean_fresnels() {
    static const Table<2> table = [] {
        constexpr int side = 24;
        std::vector<float> means(square(size_t{side}));
        for (int node = 0; node < side * side; ++node)
            means[node] = MicrofacetMoments::mean_of(edge_tint_reflectances(
                square(node_position(node % side, side)), node_position(node / side, side)));
        return Table<2>({side, side}, std::move(means));
    }();
    return table;
}

}  // namespace

SplitSum::SplitSum(const Shot& shot)
    : settings_(*shot.settings.split_sum), environment_(shot.scene.lights().environment()) {
    if (settings_.bake) {
        maps_ = {settings_.bake, &settings_.bake->maps};
        if (const auto lat_long_map =
                environment_ != nullptr ? environment_->lat_long_map() : nullptr) {
            to_maps_ = lat_long_map->to_local();
            scale_ = lat_long_map->scale();
        }
    } else {
        maps_ = std::make_shared<PrefilteredMaps>(prefilter_for_now(*environment_));
    }
    choose_slices();
    if (settings_.importance_samples == 0) return;
    for (pyramid_ = {maps_->specular[0]}; pyramid_.back().side() > 4;)
        pyramid_.push_back(pyramid_.back().halved());
}

/// A fit is drawn into cubes again, so that every basis is looked up in one way.
void SplitSum::choose_slices() {
    multiple_scattering_ = maps_->multiple_scattering;
    diffuse_ = maps_->diffuse;
    if (!settings_.basis) return;
    const Fitter fitter(*settings_.basis,
                        settings_.bake ? slice_side : multiple_scattering_[0].side());
    size_t slice = 0;
    for (std::vector<CubeMap>* cubes : {&multiple_scattering_, &diffuse_}) {
        for (CubeMap& cube : *cubes)
            cube = fitter.expand(settings_.bake
                                     ? settings_.bake->fits[size_t(*settings_.basis)][slice++]
                                     : fitter.fit(cube));
    }
}

Rgb SplitSum::background(const Vec3& direction) const {
    return environment_ != nullptr ? environment_->seen_along(direction).radiance
                                   : maps_->specular[0](direction);
}

Rgb SplitSum::shade(const Frame& frame, const Vec3& to_viewer,
                    const KullaContyControls& controls) const {
    const RealTimeTables& tables = RealTimeTables::get();
    const auto& [albedo, f0, edge_tint, roughness, anisotropy, coupling] = controls;
    Vec3 view = frame.to_local(to_viewer);
    view = normalize(Vec3(view.x, view.y, max(view.z, 1e-3F)));
    const Float alpha = square(roughness);
    const Float kept = tables.facet_albedo({roughness, view.z});
    const Float mean_lost = alpha * polynomial(alpha, 0.1314F, 1.8285F, -2.1866F, 0.8189F);

    const Vec3 dominant = dominant_direction(view, alpha);
    const Rgb specular = ConductorFresnel::from_edge_tint(
                             f0, edge_tint)(safe_sqrt(0.5F + 0.5F * dot(view, dominant))) *
                         kept;
    const Rgb multiple_scattering = per_channel(
        [&](Float head_on, Float tint) {
            return multiple_bounce_tint(mean_fresnels()({sqrt(head_on), tint}), 1 - mean_lost) *
                   (1 - kept);
        },
        controls.f0, controls.edge_tint);
    Rgb diffuse = saturate(1 - specular - multiple_scattering);
    if (coupling != Coupling::exact)
        diffuse = per_channel(
            [&](Float head_on) {
                return 1 - tables.reflected({controls.roughness, view.z, head_on});
            },
            f0);
    if (coupling == Coupling::edge_tint) diffuse *= 1 - edge_tint;

    const Vec3 normal = in_maps(frame.normal);
    Rgb light = multiple_scattering * blend_of(multiple_scattering_, roughness, normal);
    if (!all(is_black(albedo))) light += albedo * diffuse * diffuse_light(normal, roughness, f0);
    light += pyramid_.empty() ? specular * blend_of(maps_->specular, roughness,
                                                    in_maps(frame.to_world(dominant)))
                              : sampled_specular(frame, view, controls);
    return per_channel([](Float x) { return max(0, x); }, light) * scale_;
}

/// Rough lobes lean from the mirror direction towards the normal.
Vec3 SplitSum::dominant_direction(const Vec3& view, Float alpha) const {
    using enum SplitSumSettings::Dominant;
    const Float smooth = 1 - alpha;
    const Float lean =
        settings_.dominant == unity ? saturate(smooth * (smooth + square(view.z))) : smooth;
    const Float fraction = settings_.dominant == mirror ? 1 : lean * (sqrt(smooth) + alpha);
    return normalize(mix(Vec3(0, 0, 1), Vec3(-view.x, -view.y, view.z), fraction));
}

/// Each sample reads the mip whose texels are as large as its part of the lobe (Křivánek and
/// Colbert 2008). Every pixel takes the same samples, so there is no noise.
Rgb SplitSum::sampled_specular(const Frame& frame, const Vec3& view,
                               const KullaContyControls& controls) const {
    const RoughReflectionLobe lobe(
        view, ggx_microfacets(controls.roughness, controls.anisotropy),
        ConductorFresnel::from_edge_tint(controls.f0, controls.edge_tint));
    const int count = settings_.importance_samples;
    const float texels_per_steradian = 6 * square(float(pyramid_[0].side())) / (4 * pi);
    Rgb sum(0);
    for (int sample = 0; sample < count; ++sample) {
        const auto [to_light, is_valid] = lobe.sample(lattice_point(sample, count));
        const auto [bsdf_cos, pdf] = lobe.evaluate(to_light);
        const Float mip =
            log(texels_per_steradian / max(pdf * count, 1e-9F)) / std::log(4.F) + 0.5F;
        sum += where(is_valid & (pdf > 0), bsdf_cos / pdf *
                                               blend_of(pyramid_, mip / int(pyramid_.size() - 1),
                                                        in_maps(frame.to_world(to_light))));
    }
    return sum / count;
}

Rgb SplitSum::diffuse_light(const Vec3& normal, Float roughness, const Rgb& f0) const {
    constexpr int steps = PrefilteredMaps::diffuse_steps;
    Rgb light(0);
    for (int step = 0; step < steps; ++step) {
        const Rgb fraction = per_channel(
            [&](Float head_on) { return max(1 - abs(head_on * (steps - 1) - step), 0); }, f0);
        if (!all(is_black(fraction)))
            light += fraction * blend_of(std::span(diffuse_).subspan(size_t(step) * steps, steps),
                                         roughness, normal);
    }
    return light;
}

}  // namespace scrim
