#include "integrator/film/film_writer.h"

namespace scrim {

FilmWriter::FilmWriter(const Scene& scene, const Sensor& sensor, const AovLayout& layout,
                       PathColumns& columns)
    : scene_(scene),
      layout_(layout),
      columns_(columns),
      tile_(columns, *sensor.film.filter, layout) {
    if (layout.routes_light()) router_.emplace(layout, columns, tile_);
    if (layout.is_deep) deep_.emplace(sensor.camera, columns, tile_);
    if (layout.is_prelit) prelit_state_.emplace(layout.prelit, columns);
    if (layout.catcher >= 0) catcher_routing_.emplace(columns, CatcherRouting());
}

void FilmWriter::reset(const WorkUnit& unit) {
    unit_ = &unit;
    tile_.reset(unit.tile());
    invalid_samples_ = {};
    clear_pending();
    if (router_) router_->reset(unit);
}

void FilmWriter::accumulate_worlds(Int id, const Rgb& relit, const Rgb& photographed, Mask active,
                                   auto&& route) {
    if (none(active)) return;
    const Rgb shown = prelit_state().distribute(id, relit, photographed, active,
                                                [&](Int accumulator, const Rgb& light, Mask lanes) {
                                                    tile_.add(id, accumulator, light, lanes);
                                                    route(accumulator, light, lanes);
                                                });
    add(PrelitChannel::shown, id, shown, ~is_black(shown));
}

Rgb FilmWriter::accumulate_caught(Int id, Int ray_mask, const Rgb& light, Mask active) {
    const Int worlds = worlds_in(ray_mask);
    const Mask is_caught = active & ((ray_mask & is_for_catcher) != 0),
               is_relit = (worlds & relit_world) != 0;
    const Rgb caught = where(is_caught, light * catcher_routing()[where(active, id)].caught);
    add(CatcherChannel::unshadowed, id, caught, is_caught & ((worlds & photographed_world) != 0));
    add(CatcherChannel::kept, id, caught, is_caught & is_relit);
    return where(is_relit, light - caught);
}

void FilmWriter::accumulate(Int id, Int ray_mask, const Rgb& light, Mask active, auto&& route) {
    if (prelit_state_) {
        const Int worlds = worlds_in(ray_mask);
        return accumulate_worlds(id, where((worlds & relit_world) != 0, light),
                                 where((worlds & photographed_world) != 0, light), active, route);
    }
    const Rgb shown = catcher_routing_ ? accumulate_caught(id, ray_mask, light, active) : light;
    tile_.add_beauty(id, shown, active);
    route(0, shown, active);
}

/// The one that a shadow ray to its light would have had.
Int FilmWriter::ray_mask_of(const Contribution& contribution) const {
    if (!prelit_state_ && !catcher_routing_) return relit_world;
    const Int of_light = gather(layout_.ray_mask_of_light, contribution.light);
    if (!catcher_routing_) return of_light;
    const CatcherRouting routing = (*catcher_routing_)[contribution.path.id];
    return routing.ray_mask_to(of_light, all_shapes);
}

void FilmWriter::add(const Contribution& contribution, Mask active) {
    const Path& path = contribution.path;
    const Int light = contribution.light;
    active = validate(path, contribution.radiance, {contribution.stage, contribution.shape, light},
                      active);
    accumulate(path.id, ray_mask_of(contribution), contribution.radiance, active,
               [&](Int accumulator, const Rgb& part, Mask lanes) {
                   if (router_) router_->add(path, light, Ending::seen, accumulator, part, lanes);
                   if (deep_) deep_->add(path.id, 0, part, lanes);
               });
}

void FilmWriter::add_photographed(const Path& path, Int shape, const Rgb& relit,
                                  const Rgb& photographed, Ending ending, Mask active) {
    active = validate(path, relit + photographed, {Stage::plate_lookup, shape}, active);
    accumulate_worlds(
        path.id, relit, photographed, active, [&](Int accumulator, const Rgb& part, Mask lanes) {
            if (router_) router_->add(path, layout_.photograph(), ending, accumulator, part, lanes);
        });
}

void FilmWriter::defer_routes(AovRouter& router, const Path& path, const LobeStack& lobes,
                              Int light, const ShadowRay& shadow, Mask active) {
    const Int accumulator = prelit_state_ ? prelit_state_->routing()[path.id].relit_accumulator : 0;
    router.defer(path, lobes, light, shadow, accumulator, active);
}

void FilmWriter::resolve(const ShadowRay& shadow, Mask active) {
    SCRIM_ASSERT(none(active & ((shadow.pending < 0) | (shadow.pending >= pending_count_))));
    const Mask is_valid = is_valid_light(shadow.light);
    if (any(active & ~is_valid))
        reject_ids(shadow.id, {Stage::shadow_ray, shadow.shape}, active & ~is_valid);
    accumulate(shadow.id, shadow.ray_mask, shadow.light, active & is_valid,
               [&](Int accumulator, const Rgb& part, Mask lanes) {
                   if (router_) router_->resolve(shadow, accumulator, part, lanes);
                   if (deep_) deep_->resolve(shadow, part, lanes);
               });
}

void FilmWriter::add_surface(const SurfaceSample& surface, Mask active) {
    SCRIM_ASSERT(surface.values.size() == layout_.data_aovs.size());
    Mask is_invalid = false;
    for (size_t index = 0; index < surface.values.size(); ++index) {
        const AovLayout::DataAov& aov = layout_.data_aovs[index];
        if (aov.is_filtered == surface.is_pixel_centre) continue;
        const Rgb value = surface.values[index] * (aov.is_filtered ? surface.coverage : Float(1));
        const Mask is_valid = is_finite(mean(value));
        is_invalid |= active & ~is_valid;
        if (aov.is_filtered) {
            tile_.add(surface.id, aov.channel, value, active & is_valid & ~is_black(value));
            continue;
        }
        for_each_lane(active & is_valid, [&](int lane) {
            tile_.add_to_pixel(surface.id[lane], aov.channel, lane_of(value, lane));
        });
    }

    const Suspect suspect{Stage::data_aov, surface.hit.shape};
    if (surface.is_pixel_centre) {
        return for_each_lane(is_invalid, [&](int lane) {
            record_invalid(surface.id[lane], InvalidSamples::Example::pixel_centre, suspect, lane);
        });
    }
    reject_ids(surface.id, suspect, is_invalid);
    for_each_lane(active & layout_.has_id_mattes, [&](int lane) {
        tile_.cover(surface.id[lane],
                    {surface.hit.shape[lane], surface.hit.instance[lane], surface.coverage[lane]});
    });
}

/// Each bounce leaves a finite throughput, so one that is not was spoilt on the way here.
void FilmWriter::reject(const Path& path, const Suspect& suspect, Mask active) {
    const Mask arrived_finite = is_finite(path.throughput);
    reject_ids(path.id, suspect, active & arrived_finite);
    reject_ids(path.id, {Stage::volume, suspect.shape}, active & ~arrived_finite);
}

void FilmWriter::reject_ids(Int id, const Suspect& suspect, Mask active) {
    for_each_lane(active, [&](int lane) {
        const int camera_path = columns_.camera_path_of(id[lane]);
        record_invalid(unit_->pixel_of(camera_path), unit_->sample_of(camera_path), suspect, lane);
    });
}

void FilmWriter::record_invalid(int pixel, int sample, const Suspect& suspect, int lane) {
    const Window& tile = unit_->tile();
    const int shape = suspect.shape[lane];
    const int light = suspect.light[lane] < scene_.lights().size() ? suspect.light[lane] : -1;
    invalid_samples_.add(
        {suspect.stage, shape < 0 ? -1 : scene_.material_of(shape)[0], shape < 0 ? light : -1},
        {{sample, tile.y + pixel / tile.width, tile.x + pixel % tile.width, shape}, 1});
}

}  // namespace scrim
