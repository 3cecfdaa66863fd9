// What a path finds at a vertex: emitted light, and the lobes to scatter by.
#include "bsdf/lobes/diffuse.h"
#include "integrator/path/path_rules.h"
#include "integrator/path/visibility.h"
#include "integrator/path/wavefront.h"

namespace scrim {

void Wavefront::shade_miss(const Path& path, Mask active) {
    hooks_.notify(&PathObserver::on_vertex, path, VertexKind::miss, path.ray.direction, -1, active);
    if (hooks_.hits != nullptr) active = hooks_.hits->on_miss(path, active);
    const LightSet& lights = scene_.lights();
    std::optional<Path> tinted;
    if (!shows_backdrop_) tinted = show_background(path, active);
    const Mask is_hidden = (path.scatterings == 0) & settings_.hides_emitters;
    for (const auto& [environment, index] : lights.environments()) {
        const bool is_main = environment == lights.environment();
        const Mask is_mirrored = is_main & (path.bounce_pdf == 0) & (path.light_samples != 0);
        const Mask is_lit = active & ~is_hidden & ~is_mirrored &
                            ((path.scatterings > 0) | environment->controls().is_visible);
        if (none(is_lit)) continue;
        LightValue sky = environment->seen_along(path.ray.direction);
        if (is_main && any(is_lit & (path.bounce_pdf > 0)))
            sky.pdf = hooks_.sampling->environment_pdf(path.whole_ray(), sky.pdf, path.region);
        add_emission(tinted && environment->fills_background() ? *tinted : path, index, -1, sky,
                     infinity, is_lit);
    }
    end_unless(false, PathEnd::escaped, path, active);
}

/// Alpha has no colour, so glass lets through only its dimmest channel. Returns the paths that are
/// left for its tint, if there is any glass.
std::optional<Path> Wavefront::show_background(const Path& path, Mask active) {
    const Mask is_direct = path.scatterings == 0;
    film_.add_transparency(path.id, mean(path.throughput), active & is_direct);
    if (!settings_.has_transparent_glass) return std::nullopt;
    const Float clear = where(sees_background(path) & ~is_direct, min_channel(path.throughput));
    film_.add_transparency(path.id, clear * square(path.eta), active & (clear > 0));
    Path tinted = path;
    tinted.throughput = path.throughput - Rgb(clear);
    return tinted;
}

/// Returns the lanes that the shape stops, and finds the other surfaces that those meet there.
Mask Wavefront::enter_hit(const Path& path, HitContext& context, Interaction& site, Mask active) {
    const auto find_coincident = [&] {
        if (scene_.contacts().empty()) return;
        site.coincident =
            context.find_coincident(ray_mask_of(path, worlds_of(path, active), active), active);
    };
    find_coincident();
    if (!rays_) return active;
    active = part_rays(path, site, active);
    find_coincident();
    return active;
}

void Wavefront::shade_hit(const Material& material, const Path& path, const Hit& hit, Mask active) {
    const MaterialTraits& traits = material.traits();
    HitContext hit_context(scene_, sensor_, path.ray, hit, path.depth, path.bounce_pdf);
    const Surface& surface = hit_context.surface();
    Interaction site{surface, hit};
    if (none(active = enter_hit(path, hit_context, site, active))) return;
    hooks_.notify(&PathObserver::on_vertex, path, VertexKind::surface, surface.position, hit.shape,
                  active);
    const Mask turns = may_turn(path, active);
    if (scene_.visibility().has_mattes()) active = shade_mattes(material, path, site, active);
    if (hooks_.hits != nullptr)
        active &= hooks_.hits->on_hit(material, path, site, active & turns) | ~turns;
    ShadingContext shading = shading_for(scene_, traits);
    active = meet_boundary(traits, path, site, shading, active);
    active &= shade_emitters(path, site, active) & (turns | is_see_through(traits));
    active = end_unless(may_scatter(path, settings_) | is_free_to_pass(traits, settings_),
                        PathEnd::max_depth, path, active);
    if (none(active)) return;

    if (traits.picks_at_random) shading.choice = path.draw(SampleDimension::material).y;
    if (traits.disperses && wavelengths_) shading.wavelength = wavelengths_->at_hit(path, active);
    if (hooks_.overrides != nullptr)
        hooks_.overrides->before_shading(path, traits, shading, active);
    lobes_.clear();
    material.add_lobes(SurfacePoint::seen_from(-path.ray.direction, surface, shading), lobes_);
    scatter(
        {path, site, lobes_, traits, shading.has_transparent_shadows & traits.replaces_caustics},
        active);
}

/// Where a subsurface walk comes out.
void Wavefront::shade_exit(const Material& material, const Path& path, const Hit& hit,
                           Mask active) {
    HitContext hit_context(scene_, sensor_, path.ray, hit, path.depth);
    hit_context.find_coincident(scene_.visibility().subsurface_set(hit.shape),
                                active);  // The walk has crossed them.
    const Surface& surface = hit_context.surface();
    hooks_.notify(&PathObserver::on_vertex, path, VertexKind::subsurface_exit, surface.position,
                  hit.shape, active);
    const Float side = -sign(dot(surface.shading_normal, surface.normal) *
                             dot(path.ray.direction, surface.normal));
    const ShadingContext shading{.mode = ShadingMode::subsurface_exit};
    const SurfacePoint at =
        SurfacePoint::seen_from(surface.shading_normal * side, surface, shading);
    lobes_.clear();
    material.add_lobes(at, lobes_);
    // Light also comes up where a layer covers the one that let it in.
    lobes_.add_where(~lobes_.keep_only(LobeLabel::subsurface), [&] {
        lobes_.add(at.facing_viewer(), DiffuseLobe{{0, 0, 1}, Rgb(1)}, {LobeLabel::subsurface, 1});
    });
    scatter_by(lobes_, path, {surface, hit}, active);
}

/// Returns the lanes that stay at this hit, and do not pass a hidden light.
Mask Wavefront::shade_emitters(const Path& path, const Interaction& site, Mask active) {
    const auto is_hidden = [&](const Hit& hit) {
        return (path.scatterings == 0) & is_hidden_from_camera(scene_, settings_, hit.shape);
    };
    // Of bodies that touch only one is shaded, but any may glow.
    for (const auto& [hit, surface, is_there] : site.coincident) {
        const Mask are_bodies =
            scene_.contacts().is_body(site.hit.shape) & scene_.contacts().is_body(hit.shape);
        add_emission_of(hit, surface, path, active & is_there & are_bodies & ~is_hidden(hit));
    }
    if (none(active &= scene_.light_of(site.hit.shape) >= 0)) return true;
    const Mask passes = active & is_hidden(site.hit);
    continue_straight(path, site, false, passes);
    add_emission_of(site.hit, site.surface, path, active & ~passes);
    return ~passes;
}

void Wavefront::add_emission_of(const Hit& hit, const Surface& surface, const Path& path,
                                Mask active) {
    const Int light = scene_.light_at(hit);
    const Ray whole = path.whole_ray();
    for_each_distinct(
        scene_.material_of(hit.shape), active & (light >= 0), [&](int material, Mask lanes) {
            add_emission(path, max(light, 0),
                         scene_.materials()[material]->traits().is_emissive() ? hit.shape : -1,
                         scene_.lights().emission_at(whole, surface, select(lanes, light, -1),
                                                     hit.primitive),
                         path.skipped + hit.distance, lanes);
        });
}

/// For a light that the path ran into, weighed by MIS against next-event estimation. `shape` is -1
/// unless its material emits.
void Wavefront::add_emission(const Path& path, Int index, Int shape, const LightValue& light,
                             Float distance, Mask active) {
    Rgb arriving = path.throughput * light.radiance;
    Int source = -1;
    if (rays_) {
        const RayStates::State state = (*rays_)[path.id];
        arriving *= rays_->gain_of(state, index);
        source = state.source;
    }
    if (any(active & (path.bounce_pdf > 0))) {
        const Vec3 from = path.whole_ray().origin;
        const LightSet& lights = scene_.lights();
        const Float probability =
            lights.size() == 1
                ? 1
                : lights.pick_of(index, from, cluster_probabilities(from, path.region, source), {})
                      .probability;
        arriving *=
            select(path.bounce_pdf > 0,
                   mis_weight(path.bounce_pdf, light.pdf * probability * path.light_samples), 1);
    }
    if (hooks_.light_subpaths != nullptr)
        arriving *= hooks_.light_subpaths->share_of_hit(
            path, {index, path.whole_ray().origin, path.ray.direction, distance,
                   where(light.pdf > 0, mean(light.radiance))});
    if (hooks_.overrides != nullptr) arriving = hooks_.overrides->emitted(path, arriving);
    const Contribution contribution{path, clamped(arriving, path.scatterings, settings_), index,
                                    shape};
    film_.add(contribution, active);
    hooks_.notify(&PathObserver::on_emission, contribution, active);
}

}  // namespace scrim
