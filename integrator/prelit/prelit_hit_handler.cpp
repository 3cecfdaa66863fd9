#include "integrator/prelit/prelit_hit_handler.h"

namespace scrim {
namespace {

constexpr int rays_per_irradiance_sample = 4;

/// Paths that fill the cache leave a sample at each proxy, and go on from a proxy up to this
/// depth.
constexpr int deepest_irradiance_sample = 2;

/// The fraction of the deeper hits on a glossy proxy that follow its gloss.
constexpr float gloss_probability = 0.25F;

/// How much brighter than its render a real shape may be in the plate, and still follow the render.
constexpr float largest_correction = 4;

Vec3 normal_towards_viewer(const Path& path, const Surface& surface) {
    return surface.shading_normal * -sign(dot(surface.shading_normal, path.ray.direction));
}

}  // namespace

PrelitHitHandler::PrelitHitHandler(const Scene& scene, const PrelitData& shared, PathLoop& loop,
                                   PathColumns& columns, FilmWriter& film)
    : TwoWorldsHandler(scene),
      scene_(scene),
      shared_(shared),
      loop_(loop),
      columns_(columns),
      film_(film),
      prelit_state_(film.prelit_state()) {}

void PrelitHitHandler::begin_unit(const WorkUnit& unit) {
    tile_ = unit.tile();
    samples_ = unit.pass().samples;
    irradiance_samples_.clear();
    const Plate* backdrop = shared_.plates.backdrop();
    if (backdrop == nullptr || shared_.fills_cache || samples_.first > 0) return;
    for (int pixel = 0; pixel < int(tile_.pixel_count()); ++pixel) {
        const auto [row, column] = std::div(pixel, tile_.width);
        film_.add_backdrop(pixel, lane_of(backdrop->pixel(tile_.x + column, tile_.y + row), 0));
    }
}

/// The camera must notice what is removed too, since the plate is of no use behind it.
Int PrelitHitHandler::worlds_of(const Path& path, Mask active) const {
    const PrelitState::Routing routing = prelit_state_.routing()[where(active, path.id)];
    return select((routing.sees_plate != 0) & (path.scatterings == 0), both_worlds,
                  routing.ray_mask);
}

Mask PrelitHitHandler::after_trace(const Path& path, Int traced_mask, const Hit& hit, Mask active) {
    active &= (traced_mask == both_worlds) & (hit.shape >= 0);
    if (none(active)) return true;
    const Int ray_mask = scene_.ray_mask_of_shape(max(hit.shape, 0));
    active &= ray_mask != both_worlds;
    if (none(active)) return true;

    PrelitState::Routing routing = prelit_state_.routing()[where(active, path.id)];
    PrelitState::Routing beyond = routing;
    beyond.ray_mask = routing.ray_mask & (ray_mask ^ both_worlds);
    beyond.sees_plate = 0;
    const Mask goes_on = active & (beyond.ray_mask != 0);
    loop_.retrace(forked(path, beyond, goes_on), goes_on);
    routing.ray_mask = routing.ray_mask & ray_mask;
    prelit_state_.routing().set(path.id, routing, active);
    return ~active | (routing.ray_mask != 0);
}

Int PrelitHitHandler::shadow_ray_mask(const Path& path, Int light, Int sets) const {
    return mask_of(sets, prelit_state_.routing()[path.id].ray_mask & worlds_of_light(light));
}

PlateLookup::Pixels PrelitHitHandler::pixels_of(const Path& path, Mask active) const {
    active &= (path.scatterings == 0) & !shared_.fills_cache;
    if (any(active)) active &= prelit_state_.routing()[path.id].sees_plate != 0;
    const Int pixel = divide(where(active, path.id), samples_.count);
    const Int row = divide(pixel, tile_.width);
    return {tile_.x + pixel - row * tile_.width, tile_.y + row, active};
}

Mask PrelitHitHandler::on_miss(const Path& path, Mask active) {
    const PlateLookup::Pixels pixels = pixels_of(path, active);
    film_.add(PrelitChannel::uncovered, path.id, path.throughput, pixels.is_known);
    if (none(pixels.is_known)) return active;
    const Plate* backdrop = shared_.plates.backdrop();
    if (backdrop == nullptr) {
        make_shown(path, pixels.is_known);
        return active;
    }
    const Rgb shown = backdrop->pixel(pixels.x, pixels.y);
    film_.add(PrelitChannel::shown, path.id, path.throughput * shown, pixels.is_known);
    // On a proxy's outline, the probe tells how much of the plate's pixel is background.
    const Environment* sky = scene_.lights().photographed_environment();
    const Rgb light =
        path.throughput * (sky != nullptr ? sky->seen_along(path.ray.direction).radiance : shown);
    prelit_state_.routing().set(
        path.id, prelit_state_.in_both(Accumulator::relit_extra, Accumulator::photographed_extra),
        pixels.is_known);
    film_.add_photographed(path, -1, light, light, Ending::seen, pixels.is_known);
    return active & ~pixels.is_known;
}

Mask PrelitHitHandler::on_hit(const Material& material, const Path& path, const Interaction& site,
                              Mask active) {
    const ProxyMaterial* proxy = as_proxy(material);
    if (proxy == nullptr) {
        const PlateLookup::Pixels pixels =
            pixels_of(path, active & (scene_.ray_mask_of_shape(site.hit.shape) == both_worlds));
        if (any(pixels.is_known)) on_real_shape(path, site.hit.shape, pixels, pixels.is_known);
        return active;
    }
    const PlateLookup::Pixels pixels = pixels_of(path, active);
    const PlateLookup::Lookup lookup =
        shared_.plates.on(*proxy, site.surface, -path.ray.direction, pixels, active);
    rays_ += lookup.rays;
    const Mask has_data = active & (path.draw(SampleDimension::material).x < lookup.presence);
    if (shared_.fills_cache) {
        const Mask is_camera_path = prelit_state_.routing()[path.id].relit_accumulator ==
                                    prelit_state_.channels().of(Accumulator::synthetic);
        start_irradiance_samples(*proxy, path, site, lookup.to_eye, has_data & is_camera_path);
        const Rgb light = loop_.carried_back(path, lookup.radiance);
        const Rgb kept = shared_.irradiance_cache
                             .at(site.surface.position, normal_towards_viewer(path, site.surface))
                             .kept;
        film_.add_photographed(path, site.hit.shape, light * kept, light, Ending::scattered,
                               has_data & ~is_camera_path);
        return active & ((is_camera_path & (path.depth < deepest_irradiance_sample)) |
                         (~is_camera_path & ~has_data));
    }
    film_.add(PrelitChannel::uncovered, path.id, path.throughput, pixels.is_known);
    if (const Mask unseen = pixels.is_known & ~has_data; any(unseen)) {
        film_.add(PrelitChannel::fallback, path.id,
                  path.throughput * proxy->fallback_albedo(site.surface), unseen);
        make_shown(path, unseen);
    }
    shade_first(*proxy, path, site, lookup.radiance, has_data & pixels.is_known);
    shade_deeper(*proxy, path, site, lookup.radiance, has_data & ~pixels.is_known);
    return active & ~has_data;
}

/// A light, or a real shape whose material is known, is rendered in both worlds, and the plate is
/// scaled by the ratio.
void PrelitHitHandler::on_real_shape(const Path& path, Int shape, const PlateLookup::Pixels& pixels,
                                     Mask active) {
    film_.add(PrelitChannel::uncovered, path.id, path.throughput, active);
    const Plate* backdrop = shared_.plates.backdrop();
    if (backdrop == nullptr) return make_shown(path, active);
    count_ratio(path, shape, backdrop->pixel(pixels.x, pixels.y), largest_correction, active);
}

void PrelitHitHandler::shade_first(const ProxyMaterial& proxy, const Path& path,
                                   const Interaction& site, const Rgb& radiance, Mask active) {
    if (none(active)) return;
    count_ratio(path, site.hit.shape, radiance, proxy.max_albedo(), active);
    film_.add(PrelitChannel::proxies, path.id, mean(path.throughput), active);
    if (proxy.is_glossy()) {
        scatter_gloss(
            proxy,
            forked(path,
                   prelit_state_.in_both(Accumulator::relit_extra, Accumulator::photographed_extra),
                   active),
            site, active);
    }
    scatter_diffuse(proxy, path, site, active);
}

/// For any k, Lr = k Lp + albedo / pi (Er - k Ep). With k the fraction of the light that the
/// irradiance cache found kept, the second term is nearly zero. So an error in the albedo hardly
/// counts, and where the cached ratio has little error, few paths need go on to find
/// that term.
void PrelitHitHandler::shade_deeper(const ProxyMaterial& proxy, Path path, const Interaction& site,
                                    const Rgb& radiance, Mask active) {
    if (none(active)) return;
    const IrradianceCache::Cell cell = shared_.irradiance_cache.at(
        site.surface.position, normal_towards_viewer(path, site.surface));
    const Rgb diffuse =
        radiance - per_channel([](Float all, Float gloss) { return min(gloss, max(all, 0)); },
                               radiance, cell.gloss);
    const Rgb albedo = per_channel(
        [&](Float light, Float white) { return clamp(light / white, 0, proxy.max_albedo()); },
        diffuse, cell.photographed);
    const Rgb lost = albedo * cell.photographed * (1 - cell.kept);
    film_.add_photographed(path, site.hit.shape, loop_.carried_back(path, diffuse - lost),
                           loop_.carried_back(path, diffuse), Ending::scattered, active);

    Float u = path.draw(SampleDimension::material).y;
    if (proxy.is_glossy()) {
        Path glancing = path;
        glancing.throughput *= 1 / gloss_probability;
        scatter_gloss(proxy, glancing, site, active & (u < gloss_probability));
        active &= u >= gloss_probability;
        u = (u - gloss_probability) / (1 - gloss_probability);
        path.throughput *= 1 / (1 - gloss_probability);
    }
    PrelitState::Routing routing = prelit_state_.routing()[path.id];
    path.throughput *= saturate(albedo);  // Or light would grow from bounce to bounce.
    const Float probability =
        min(max_channel(path.throughput) * clamp(4 * sqrt(cell.ratio_error), 0.5F, 4), 1);
    path.throughput *= 1 / probability;
    active &= (u < probability) & ((routing.ray_mask & relit_world) != 0);
    prelit_state_.routing().set(
        path.id,
        {both_worlds, routing.relit_accumulator, routing.relit_accumulator, cell.kept * -1, 0, 0},
        active);
    scatter_diffuse(proxy, path, site, active);
}

void PrelitHitHandler::start_irradiance_samples(const ProxyMaterial& proxy, const Path& path,
                                                const Interaction& site, const Vec3& to_eye,
                                                Mask active) {
    if (none(active)) return;
    Path sample = forked(
        path,
        prelit_state_.in_both(Accumulator::relit_irradiance, Accumulator::photographed_irradiance),
        active);
    sample.throughput = Rgb(1.F / rays_per_irradiance_sample);
    sample.depth = 0;
    sample.scatterings = 0;
    const Vec3& p = site.surface.position;
    const Vec3 n = normal_towards_viewer(path, site.surface);
    for_each_lane(active, [&](int lane) {
        film_.isolate(sample.id[lane]);
        irradiance_samples_.push_back(
            {{p.x[lane], p.y[lane], p.z[lane], n.x[lane], n.y[lane], n.z[lane]}, sample.id[lane]});
    });
    const UInt seed = hash(UInt(path.draw(SampleDimension::material).y * 0x1p24F), UInt(path.id));
    for (int ray = 0; ray < rays_per_irradiance_sample; ++ray) {
        sample.random = Sobol(seed, ray);
        scatter_diffuse(proxy, forked(sample, prelit_state_.routing()[sample.id], active), site,
                        active);
        if (!proxy.is_glossy()) continue;
        Path glancing =
            forked(sample,
                   prelit_state_.in_both(Accumulator::relit_extra, Accumulator::photographed_extra),
                   active);
        glancing.ray.direction = -to_eye;
        scatter_gloss(proxy, glancing, site, active);
    }
}

std::vector<IrradianceSample> PrelitHitHandler::irradiance_samples() const {
    std::vector<IrradianceSample> read;
    read.reserve(irradiance_samples_.size());
    for (const PendingSample& sample : irradiance_samples_) {
        read.push_back({sample.coordinates,
                        film_.total_of(sample.id, Accumulator::photographed_irradiance),
                        film_.total_of(sample.id, Accumulator::relit_irradiance),
                        film_.total_of(sample.id, Accumulator::photographed_extra)});
    }
    return read;
}

void PrelitHitHandler::scatter_diffuse(const ProxyMaterial& proxy, const Path& path,
                                       const Interaction& site, Mask active) {
    if (none(active)) return;
    lobes_.clear();
    proxy.add_white(SurfacePoint::seen_from(-path.ray.direction, site.surface), lobes_);
    loop_.scatter_by(lobes_, path, site, active);
}

void PrelitHitHandler::scatter_gloss(const ProxyMaterial& proxy, const Path& path,
                                     const Interaction& site, Mask active) {
    if (none(active)) return;
    lobes_.clear();
    proxy.add_gloss(SurfacePoint::seen_from(-path.ray.direction, site.surface), lobes_);
    loop_.scatter_by(lobes_, path, site, active);
}

Path PrelitHitHandler::forked(Path path, const PrelitState::Routing& routing, Mask active) {
    path.id = columns_.fork(path.id, active);
    prelit_state_.routing().set(path.id, routing, active);
    return path;
}

/// For what the camera sees of the real world, where no plate shows it.
void PrelitHitHandler::make_shown(const Path& path, Mask active) {
    PrelitState::Routing routing =
        prelit_state_.in_both(Accumulator::relit_extra, Accumulator::photographed_extra);
    routing.is_shown = 1;
    prelit_state_.routing().set(path.id, routing, active);
}

void PrelitHitHandler::count_ratio(const Path& path, Int shape, const Rgb& radiance, float bound,
                                   Mask active) {
    const Rgb light = path.throughput * radiance;
    film_.add(PrelitChannel::shown, path.id, light,
              film_.validate(path, light, {Stage::plate_lookup, shape}, active));
    film_.add(PrelitChannel::ratios, path.id, Float(1), active);
    film_.add(PrelitChannel::bounds, path.id, Float(bound), active);
    prelit_state_.routing().set(
        path.id,
        prelit_state_.in_both(Accumulator::relit_irradiance, Accumulator::photographed_irradiance),
        active);
}

}  // namespace scrim
