#include "integrator/path/wavefront.h"

#include "bsdf/lobes/diffuse.h"
#include "bsdf/lobes/phase.h"
#include "integrator/path/path_rules.h"
#include "scene/geometry/hit_context.h"

namespace scrim {
namespace {

constexpr int pool_size = 2048;

/// Fewer walks than this wait for others to join them, unless there is nothing else to do.
constexpr int fewest_walks = 8 * lane_count;

}  // namespace

Wavefront::Wavefront(const Shot& shot, const Sensor& sensor, const AovLayout& plan,
                     const PrelitData* prelit, const GuidingField* field)
    : scene_(shot.scene),
      sensor_(sensor),
      settings_(shot.settings),
      paths_(pool_size),
      medium_stacks_(scene_.media()),
      shadows_(scene_, sensor_, medium_stacks_, settings_.is_volumetric, pool_size),
      batches_(medium_key() + 1),
      film_(sensor_, plan) {
    if (plan.has_data_aovs()) surface_pass_.emplace(shot, plan);
    if (scene_.traits().has_subsurface) walks_.emplace(scene_, pool_size);
    if (scene_.traits().overrides_paths) short_cuts_.emplace();
    if (field != nullptr) guide_.emplace(*field, sensor.film.crop);
    if (prelit != nullptr)
        prelit_.emplace(scene_, *prelit, static_cast<PathLoop&>(*this), film_,
                        *film_.prelit_state());
}

const FilmTile& Wavefront::render(const WorkUnit& unit) {
    CameraRayGenerator source(sensor_, scene_.camera_medium(), unit);
    film_.reset(unit);
    if (short_cuts_) short_cuts_->reset(unit.path_count());
    if (prelit_) prelit_->reset(unit.tile(), unit.pass().samples);
    if (guide_ && !guide_->is_worth_asking()) guide_.reset();
    if (guide_) guide_->reset(unit);
    while (start_paths(source)) {
        intersect();
        shade();
        if (walks_) walk_under_surfaces();
        rays_traced_ += shadows_.trace(film_, guide_ ? &*guide_ : nullptr);
    }
    if (surface_pass_) rays_traced_ += surface_pass_->run(unit, film_.film());
    if (prelit_) rays_traced_ += prelit_->take_ray_count();
    return film_.film();
}

std::vector<IrradianceSample> Wavefront::survey(const Window& tile) {
    render({tile, {{0, 1}}});
    return prelit_ ? prelit_->irradiance_samples() : std::vector<IrradianceSample>();
}

/// Returns whether any path is alive.
bool Wavefront::start_paths(CameraRayGenerator& source) {
    const int walking = walks_ ? walks_->size() : 0;
    if (prelit_) paths_.take_all(prelit_->parted());
    first_camera_path_ = paths_.size();
    while (!source.empty() && paths_.size() + walking + lane_count <= pool_size) {
        const CameraRayGenerator::Batch batch = source.take();
        film_.start(batch);
        if (settings_.max_depth == 0)
            film_.film().add_transparency(batch.path.id, 1, batch.active);
        else
            paths_.push(batch.path, batch.active);
    }
    return paths_.size() + walking > 0;
}

void Wavefront::intersect() {
    traced_.make_room(paths_.size());
    batches_.make_room(paths_.size());
    for (int first = 0; first < paths_.size(); first += lane_count) {
        const Mask active = first_lanes(paths_.size() - first);
        const auto bundle = first >= first_camera_path_ ? Accelerator::Bundle::coherent
                                                        : Accelerator::Bundle::scattered;
        TracedPath traced{.path = paths_.load(first)};
        auto& [path, hit] = traced;
        const Int ray_mask = prelit_ ? prelit_->ray_mask_to_trace(path, active) : relit_world;
        Mask is_in_medium = false;
        if (medium_stacks_.has_media()) {
            is_in_medium = trace_through_media(path, hit, active, bundle, ray_mask);
        } else {
            hit = scene_.accelerator().intersect(path.ray, active, bundle, ray_mask);
        }
        traced_.store(first, traced);
        Int keys = select(is_in_medium, medium_key(), keys_for(path, hit));
        if (prelit_)
            keys = select(prelit_->part_ways(paths_.load(first), ray_mask, hit, active), keys,
                          MaterialSort::left_out);
        batches_.set_keys(first, keys);
    }
    traced_count_ = paths_.size();
    rays_traced_ += traced_count_;
    paths_.clear();
}

/// Returns the lanes that scatter before any surface. Drawing their distance first keeps the rays
/// in a dense medium short, and so cheap.
Mask Wavefront::trace_through_media(Path& path, Hit& hit, Mask active, Accelerator::Bundle bundle,
                                    Int ray_mask) const {
    const FreeFlight flight(medium_stacks_.medium_at(path.medium_stack), path.throughput);
    const Vec2 u = path.draw(SampleDimension::flight);
    const Float distance = flight.sample(u);
    hit = scene_.accelerator().intersect(
        {path.ray.origin, path.ray.direction, min(distance, path.ray.t_max), path.ray.time}, active,
        bundle, ray_mask);
    Mask scatters = (hit.shape < 0) & (distance < path.ray.t_max);
    path.throughput *= flight.weight(hit.distance, scatters);
    medium_stacks_.for_each_cloud(
        path.medium_stack, active, [&](const HeterogeneousMedium& heterogeneous, Mask lanes) {
            const HeterogeneousMedium::Flight tracked = heterogeneous.fly(
                {path.ray.origin, path.ray.direction, hit.distance}, path.throughput, u.x,
                hash(std::bit_cast<UInt>(u.x), std::bit_cast<UInt>(u.y)), lanes);
            path.throughput *= tracked.weight;
            hit.distance = tracked.distance;
            hit.shape = select(tracked.scatters, -1, hit.shape);
            scatters |= tracked.scatters;
        });
    return scatters;
}

Int Wavefront::keys_for(const Path& path, const Hit& hit) const {
    const Mask is_hit = hit.shape >= 0;
    if (none(is_hit)) return miss_key();
    const Int shape = max(hit.shape, 0);
    const Mask matters = may_scatter(path, settings_) |
                         (shadows_.looks_through_surfaces() || scene_.is_prelit()) |
                         (scene_.light_of(shape) >= 0);
    return select(is_hit, select(matters, scene_.material_of(shape), MaterialSort::left_out),
                  miss_key());
}

void Wavefront::shade() {
    batches_.for_each(traced_count_, [&](int key, Int entries, Mask active) {
        const auto [path, hit] = traced_.gather(entries);
        if (key == miss_key()) return shade_miss(path, active);
        if (key == medium_key()) return shade_medium(path, hit, active);
        shade_hit(*scene_.materials()[key], path, hit, active);
    });
}

void Wavefront::walk_under_surfaces() {
    rays_traced_ += walks_->advance(traced_count_ > 0 ? fewest_walks : 0);
    const LaneQueue<TracedPath>& exits = walks_->exits();
    for (int first = 0; first < exits.size(); first += lane_count) {
        const Mask active = first_lanes(exits.size() - first);
        const TracedPath all = repeat_first(active, exits.load(first));
        for_each_distinct(scene_.material_of(all.hit.shape), active, [&](int material, Mask lanes) {
            const auto [path, hit] = repeat_first(lanes, all);
            shade_exit(*scene_.materials()[material], path, hit, lanes);
        });
    }
}

void Wavefront::shade_exit(const Material& material, const Path& path, const Hit& hit,
                           Mask active) {
    const HitContext hit_context(scene_, sensor_, path.ray, hit, path.depth);
    const Surface& surface = hit_context.surface();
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

void Wavefront::shade_miss(const Path& path, Mask active) {
    if (prelit_) active = prelit_->meet_nothing(path, active);
    const bool shows_environment = scene_.lights().has_environment() && !settings_.hides_emitters;
    const Mask is_empty = (path.scatterings == 0) & !shows_environment;
    film_.film().add_transparency(path.id, mean(path.throughput), active & is_empty);
    if (scene_.lights().has_environment())
        collect(path, scene_.lights().environment_index(),
                scene_.lights().environment()->seen_along(path.ray.direction), active & ~is_empty);
}

void Wavefront::shade_medium(const Path& path, const Hit& hit, Mask active) {
    const Vec3& forwards = path.ray.direction;
    const Surface point{.position = path.ray.origin + forwards * hit.distance,
                        .normal = forwards,
                        .error_bound = 0};
    lobes_.clear();
    lobes_.add({point, Frame::around(forwards), {0, 0, -1}},
               PhaseLobe{medium_stacks_.medium_at(path.medium_stack).anisotropy},
               {LobeLabel::volume, 1});
    scatter_by(lobes_, path, {point, hit}, active);
}

void Wavefront::shade_hit(const Material& material, const Path& path, const Hit& hit, Mask active) {
    const MaterialTraits& traits = material.traits();
    const HitContext hit_context(scene_, sensor_, path.ray, hit, path.depth, path.bounce_pdf);
    const Surface& surface = hit_context.surface();
    const Interaction site{surface, hit};
    if (prelit_) active = prelit_->meet(material, path, site, active);
    ShadingContext shading{.radiance_ior = traits.radiance_ior};
    if (traits.solid) {
        const MediumStacks::Boundary boundary =
            medium_stacks_.boundary(path.medium_stack, site, path.ray.direction, active);
        pass_unnoticed(path, site, true, boundary.is_false_intersection);
        active &= ~boundary.is_false_intersection;
        shading.outer_ior = boundary.outer_ior;
    }
    active &= shade_emitters(material, path, site, active);
    active &= may_scatter(path, settings_) | lets_shadows_through(traits, settings_.is_volumetric);
    if (none(active)) return;

    if (traits.picks_at_random) shading.choice = path.draw(SampleDimension::material).y;
    if (traits.overrides_paths) short_cuts_->recall(path, shading);
    if (traits.is_hair && short_cuts_) short_cuts_->meet_hair(path, active);
    lobes_.clear();
    material.add_lobes(SurfacePoint::seen_from(-path.ray.direction, surface, shading), lobes_);
    scatter({path, site, lobes_, traits}, active);
}

/// Returns the lanes that stay at this hit, and do not pass a hidden lamp.
Mask Wavefront::shade_emitters(const Material& material, const Path& path, const Interaction& site,
                               Mask active) {
    const Int light = scene_.light_of(site.hit.shape);
    active &= light >= 0;
    if (none(active)) return true;
    const bool is_lamp = !material.traits().is_emissive();
    const Mask is_hidden = active & (path.depth == 0) & (settings_.hides_emitters && is_lamp);
    pass_unnoticed(path, site, false, is_hidden);

    const Ray whole{path.ray.origin - path.ray.direction * path.skipped, path.ray.direction,
                    infinity, path.ray.time};
    collect(path, max(light, 0),
            scene_.lights().emission_at(whole, site.surface, light, site.hit.primitive),
            active & ~is_hidden);
    return ~is_hidden;
}

void Wavefront::collect(const Path& path, Int index, const LightValue& light, Mask active) {
    Rgb arriving = path.throughput * light.radiance;
    if (any(active & (path.bounce_pdf > 0))) {
        const Vec3 from = path.ray.origin - path.ray.direction * path.skipped;
        const Float probability =
            scene_.lights().size() == 1
                ? 1
                : scene_.lights().probability(index, from, light_shares(from, path.cell));
        arriving *=
            select(path.bounce_pdf > 0, mis_weight(path.bounce_pdf, light.pdf * probability), 1);
    }
    if (short_cuts_) arriving = short_cuts_->emitted(path, arriving);
    arriving = clamped(arriving, path.scatterings, settings_);
    film_.deposit(path, index, arriving, active);
    if (guide_) guide_->credit(path, arriving, active);
}

LightSet::Shares Wavefront::light_shares(const Vec3& from, Int cell) const {
    LightSet::Shares shares = scene_.lights().tree().shares_at(from);
    if (guide_ && scene_.lights().size() > 1) guide_->improve(shares, cell);
    return shares;
}

}  // namespace scrim
