#include "integrator/prelit/prelit_paths.h"

namespace scrim {
namespace {

constexpr int rays_per_gauge = 4;

/// A survey's paths leave gauges where they go, and go on from a stand-in up to this depth.
constexpr int deepest_wandering = 2;

/// The share of the deeper hits on a glossy stand-in that follow its gloss.
constexpr float gloss_chance = 0.25F;

/// How much brighter than its render a real shape may be in the plate, and still follow the render.
constexpr float largest_correction = 4;

Vec3 normal_towards_viewer(const Path& path, const Surface& surface) {
    return surface.shading_normal * -sign(dot(surface.shading_normal, path.ray.direction));
}

}  // namespace

PrelitPaths::PrelitPaths(const Scene& scene, const PrelitSetting& setting, PathLoop& loop,
                         FilmWriter& recorder, Ledger& ledger)
    : scene_(scene),
      setting_(setting),
      loop_(loop),
      recorder_(recorder),
      ledger_(ledger),
      parted_(16 * lane_count) {}

void PrelitPaths::reset(const Window& tile, SampleRange samples) {
    tile_ = tile;
    samples_ = samples;
    gauges_.clear();
    const Plate* backdrop = setting_.photographs.backdrop();
    if (backdrop == nullptr || setting_.is_surveying || samples.first > 0) return;
    for (int pixel = 0; pixel < int(tile.pixel_count()); ++pixel) {
        const Rgbf color =
            lane_of(backdrop->pixel(tile.x + pixel % tile.width, tile.y + pixel / tile.width), 0);
        std::ranges::copy(
            std::array{color.r, color.g, color.b},
            recorder_.film().channels_of_pixel(pixel) + ledger_.channels().of(Meter::backdrop));
    }
}

/// The camera must notice what is removed too, since the plate is of no use behind it.
Int PrelitPaths::ray_mask_to_trace(const Path& path, Mask active) const {
    const Ledger::Terms terms = ledger_.terms()[where(active, path.id)];
    return select((terms.sees_plate != 0) & (path.scatterings == 0), both_worlds, terms.ray_mask);
}

Mask PrelitPaths::part_ways(const Path& path, Int traced_worlds, const Hit& hit, Mask active) {
    active &= (traced_worlds == both_worlds) & (hit.shape >= 0);
    if (none(active)) return true;
    const Int ray_mask = scene_.ray_mask_of_shape(max(hit.shape, 0));
    active &= ray_mask != both_worlds;
    if (none(active)) return true;

    Ledger::Terms terms = ledger_.terms()[where(active, path.id)];
    Ledger::Terms beyond = terms;
    beyond.ray_mask = terms.ray_mask & (ray_mask ^ both_worlds);
    beyond.sees_plate = 0;
    const Mask goes_on = active & (beyond.ray_mask != 0);
    parted_.push(forked(path, beyond, goes_on), goes_on);
    terms.ray_mask = terms.ray_mask & ray_mask;
    ledger_.terms().set(path.id, terms, active);
    return ~active | (terms.ray_mask != 0);
}

Photographs::Pixels PrelitPaths::pixels_of(const Path& path, Mask active) const {
    active &= (path.scatterings == 0) & !setting_.is_surveying;
    if (any(active)) active &= ledger_.terms()[path.id].sees_plate != 0;
    const Int pixel = divide(where(active, path.id), samples_.count);
    const Int row = divide(pixel, tile_.width);
    return {tile_.x + pixel - row * tile_.width, tile_.y + row, active};
}

Mask PrelitPaths::meet_nothing(const Path& path, Mask active) {
    const Photographs::Pixels pixels = pixels_of(path, active);
    note(Meter::uncovered, path, path.throughput, pixels.is_known);
    if (none(pixels.is_known)) return active;
    const Plate* backdrop = setting_.photographs.backdrop();
    if (backdrop == nullptr) {
        make_shown(path, pixels.is_known);
        return active;
    }
    const Rgb shown = backdrop->pixel(pixels.x, pixels.y);
    note(Meter::shown, path, path.throughput * shown, pixels.is_known);
    // On a stand-in's outline, the probe tells how much of the plate's pixel is background.
    const Environment* sky = scene_.lights().environment();
    const bool is_known = sky != nullptr && sky->role() != Role::synthetic;
    const Rgb light =
        path.throughput * (is_known ? sky->seen_along(path.ray.direction).radiance : shown);
    ledger_.terms().set(path.id, ledger_.in_both(Account::relit_extra, Account::photographed_extra),
                        pixels.is_known);
    recorder_.deposit_photograph(path, light, light, Ending::seen, pixels.is_known);
    return active & ~pixels.is_known;
}

Mask PrelitPaths::meet(const Material& material, const Path& path, const Interaction& site,
                       Mask active) {
    const ProxyMaterial* proxy = as_proxy(material);
    if (proxy == nullptr) {
        const Photographs::Pixels pixels =
            pixels_of(path, active & (scene_.ray_mask_of_shape(site.hit.shape) == both_worlds));
        if (any(pixels.is_known)) meet_real_shape(path, pixels, pixels.is_known);
        return active;
    }
    const Photographs::Pixels pixels = pixels_of(path, active);
    const Photographs::Sight sight =
        setting_.photographs.on(*proxy, site.surface, -path.ray.direction, pixels, active);
    rays_ += sight.rays;
    const Mask has_data = active & (path.draw(SampleDimension::material).x < sight.presence);
    if (setting_.is_surveying) {
        const Mask wanders =
            ledger_.terms()[path.id].relit_account == ledger_.channels().of(Account::synthetic);
        place_gauges(*proxy, path, site, sight.to_eye, has_data & wanders);
        const Rgb light = loop_.carried_back(path, sight.radiance);
        const Rgb kept =
            setting_.survey.at(site.surface.position, normal_towards_viewer(path, site.surface))
                .kept;
        recorder_.deposit_photograph(path, light * kept, light, Ending::scattered,
                                     has_data & ~wanders);
        return active & ((wanders & (path.depth < deepest_wandering)) | (~wanders & ~has_data));
    }
    note(Meter::uncovered, path, path.throughput, pixels.is_known);
    if (const Mask unseen = pixels.is_known & ~has_data; any(unseen)) {
        note(Meter::fallback, path, path.throughput * proxy->fallback_albedo(site.surface), unseen);
        make_shown(path, unseen);
    }
    shade_first(*proxy, path, site, sight.radiance, has_data & pixels.is_known);
    shade_deeper(*proxy, path, site, sight.radiance, has_data & ~pixels.is_known);
    return active & ~has_data;
}

/// A lamp, or a real shape whose material is known, is rendered in both worlds, and the plate is
/// scaled by the ratio.
void PrelitPaths::meet_real_shape(const Path& path, const Photographs::Pixels& pixels,
                                  Mask active) {
    note(Meter::uncovered, path, path.throughput, active);
    const Plate* backdrop = setting_.photographs.backdrop();
    if (backdrop == nullptr) return make_shown(path, active);
    count_ratio(path, backdrop->pixel(pixels.x, pixels.y), largest_correction, active);
}

void PrelitPaths::shade_first(const ProxyMaterial& proxy, const Path& path, const Interaction& site,
                              const Rgb& radiance, Mask active) {
    if (none(active)) return;
    count_ratio(path, radiance, proxy.max_albedo(), active);
    note(Meter::stand_ins, path, mean(path.throughput), active);
    if (proxy.is_glossy()) {
        scatter_gloss(
            proxy,
            forked(path, ledger_.in_both(Account::relit_extra, Account::photographed_extra),
                   active),
            site, active);
    }
    scatter_matte(proxy, path, site, active);
}

/// For any k, Lr = k Lp + albedo / pi (Er - k Ep). With k the share of the light that the survey
/// found kept, the second term is nearly zero. So an error in the albedo hardly counts, and where
/// the survey leaves little to surprise, few paths need go on to find that term.
void PrelitPaths::shade_deeper(const ProxyMaterial& proxy, Path path, const Interaction& site,
                               const Rgb& radiance, Mask active) {
    if (none(active)) return;
    const LightSurvey::Cell cell =
        setting_.survey.at(site.surface.position, normal_towards_viewer(path, site.surface));
    const Rgb matte =
        radiance - per_channel([](Float all, Float gloss) { return min(gloss, max(all, 0)); },
                               radiance, cell.gloss);
    const Rgb albedo = per_channel(
        [&](Float light, Float white) { return clamp(light / white, 0, proxy.max_albedo()); },
        matte, cell.photographed);
    const Rgb lost = albedo * cell.photographed * (1 - cell.kept);
    recorder_.deposit_photograph(path, loop_.carried_back(path, matte - lost),
                                 loop_.carried_back(path, matte), Ending::scattered, active);

    Float u = path.draw(SampleDimension::material).y;
    if (proxy.is_glossy()) {
        Path glancing = path;
        glancing.throughput *= 1 / gloss_chance;
        scatter_gloss(proxy, glancing, site, active & (u < gloss_chance));
        active &= u >= gloss_chance;
        u = (u - gloss_chance) / (1 - gloss_chance);
        path.throughput *= 1 / (1 - gloss_chance);
    }
    Ledger::Terms terms = ledger_.terms()[path.id];
    path.throughput *= saturate(albedo);  // Or light would grow from bounce to bounce.
    const Float chance =
        min(max_channel(path.throughput) * clamp(4 * sqrt(cell.surprise), 0.5F, 4), 1);
    path.throughput *= 1 / chance;
    active &= (u < chance) & ((terms.ray_mask & relit_world) != 0);
    ledger_.terms().set(
        path.id, {both_worlds, terms.relit_account, terms.relit_account, cell.kept * -1, 0, 0},
        active);
    scatter_matte(proxy, path, site, active);
}

void PrelitPaths::place_gauges(const ProxyMaterial& proxy, const Path& path,
                               const Interaction& site, const Vec3& to_eye, Mask active) {
    if (none(active)) return;
    Path gauge =
        forked(path, ledger_.in_both(Account::relit_matte, Account::photographed_matte), active);
    gauge.throughput = Rgb(1.F / rays_per_gauge);
    gauge.depth = 0;
    gauge.scatterings = 0;
    const Vec3& p = site.surface.position;
    const Vec3 n = normal_towards_viewer(path, site.surface);
    for_each_lane(active, [&](int lane) {
        recorder_.film().give_own_slot(gauge.id[lane]);
        gauges_.push_back(
            {{p.x[lane], p.y[lane], p.z[lane], n.x[lane], n.y[lane], n.z[lane]}, gauge.id[lane]});
    });
    const UInt seed = hash(UInt(path.draw(SampleDimension::material).y * 0x1p24F), UInt(path.id));
    for (int ray = 0; ray < rays_per_gauge; ++ray) {
        gauge.random = Sobol(seed, ray);
        scatter_matte(proxy, forked(gauge, ledger_.terms()[gauge.id], active), site, active);
        if (!proxy.is_glossy()) continue;
        Path glancing = forked(
            gauge, ledger_.in_both(Account::relit_extra, Account::photographed_extra), active);
        glancing.ray.direction = -to_eye;
        scatter_gloss(proxy, glancing, site, active);
    }
}

std::vector<Gauge> PrelitPaths::read_gauges() const {
    std::vector<Gauge> read;
    read.reserve(gauges_.size());
    for (const PlacedGauge& gauge : gauges_) {
        const auto total_of = [&](Account account) {
            const double* sums =
                recorder_.film().channels_of(gauge.id) + ledger_.channels().of(account);
            return Rgbf(Color<double>(sums[0], sums[1], sums[2]));
        };
        read.push_back({gauge.place, total_of(Account::photographed_matte),
                        total_of(Account::relit_matte), total_of(Account::photographed_extra)});
    }
    return read;
}

void PrelitPaths::scatter_matte(const ProxyMaterial& proxy, const Path& path,
                                const Interaction& site, Mask active) {
    if (none(active)) return;
    lobes_.clear();
    proxy.add_white(SurfacePoint::seen_from(-path.ray.direction, site.surface), lobes_);
    loop_.scatter_by(lobes_, path, site, active);
}

void PrelitPaths::scatter_gloss(const ProxyMaterial& proxy, const Path& path,
                                const Interaction& site, Mask active) {
    if (none(active)) return;
    lobes_.clear();
    proxy.add_gloss(SurfacePoint::seen_from(-path.ray.direction, site.surface), lobes_);
    loop_.scatter_by(lobes_, path, site, active);
}

Path PrelitPaths::forked(Path path, const Ledger::Terms& terms, Mask active) {
    path.id = loop_.fork(path.id, active);
    ledger_.terms().set(path.id, terms, active);
    return path;
}

/// For what the camera sees of the real world, where no plate shows it.
void PrelitPaths::make_shown(const Path& path, Mask active) {
    Ledger::Terms terms = ledger_.in_both(Account::relit_extra, Account::photographed_extra);
    terms.is_shown = 1;
    ledger_.terms().set(path.id, terms, active);
}

void PrelitPaths::count_ratio(const Path& path, const Rgb& radiance, float bound, Mask active) {
    const Rgb light = path.throughput * radiance;
    note(Meter::shown, path, light, recorder_.film().keep_valid(light, active));
    note(Meter::ratios, path, Float(1), active);
    note(Meter::bounds, path, Float(bound), active);
    ledger_.terms().set(path.id, ledger_.in_both(Account::relit_matte, Account::photographed_matte),
                        active);
}

void PrelitPaths::note(Meter meter, const Path& path, const auto& value, Mask active) {
    recorder_.film().add(path.id, ledger_.channels().of(meter), value, active);
}

}  // namespace scrim
