#include "integrator/film/film_writer.h"

namespace scrim {

FilmWriter::FilmWriter(const Sensor& sensor, const AovLayout& layout)
    : sensor_(sensor), layout_(layout) {
    if (layout.routes_light())
        router_.emplace(layout, film_,
                        sensor.sampler.is_open_ended() ? std::min(sensor.sampler.first_count(), 32)
                                                       : sensor.sampler.first_count());
    if (layout.is_prelit) prelit_state_.emplace(layout.prelit);
}

void FilmWriter::reset(const WorkUnit& unit) {
    film_.reset(unit.tile(), *sensor_.film.filter, unit.path_count(), layout_);
    if (router_) router_->reset(unit);
    if (prelit_state_) prelit_state_->reset(unit.path_count());
}

Int FilmWriter::fork(Int id, Mask active) {
    const Int new_id = film_.fork(id, active);
    if (router_) router_->fork(id, new_id, active);
    if (prelit_state_) prelit_state_->routing().fork(id, new_id, active);
    return new_id;
}

void FilmWriter::post(PrelitState& prelit_state, Int id, const Rgb& relit, const Rgb& photographed,
                      Mask active, auto&& sort) {
    if (none(active)) return;
    const Rgb shown = prelit_state.distribute(id, relit, photographed, active,
                                              [&](Int accumulator, const Rgb& light, Mask lanes) {
                                                  film_.add(id, accumulator, light, lanes);
                                                  sort(accumulator, light, lanes);
                                              });
    film_.add(id, prelit_state.channels().of(PrelitChannel::shown), shown, ~is_black(shown));
}

void FilmWriter::post_in(Int ray_mask, Int id, const Rgb& light, Mask active, auto&& sort) {
    active = film_.keep_valid(light, active);
    if (prelit_state_) {
        post(*prelit_state_, id, where((ray_mask & relit_world) != 0, light),
             where((ray_mask & photographed_world) != 0, light), active, sort);
    } else {
        film_.deposit(id, light, active);
        sort(0, light, active);
    }
}

void FilmWriter::deposit(const Path& path, Int light, const Rgb& arriving, Mask active) {
    post_in(prelit_state_ ? gather(layout_.ray_mask_of_light, light) : relit_world, path.id,
            arriving, active, [&](Int accumulator, const Rgb& weight, Mask lanes) {
                if (router_) router_->add(path, light, Ending::seen, accumulator, weight, lanes);
            });
}

void FilmWriter::add_photographed(const Path& path, const Rgb& relit, const Rgb& photographed,
                                  Ending ending, Mask active) {
    if (!prelit_state_) return;
    post(*prelit_state_, path.id, relit, photographed,
         film_.keep_valid(relit + photographed, active),
         [&](Int accumulator, const Rgb& weight, Mask lanes) {
             if (router_)
                 router_->add(path, layout_.photograph(), ending, accumulator, weight, lanes);
         });
}

Mask FilmWriter::book(ShadowRay& shadow, const Path& path, const LobeStack& lobes, Int light,
                      Mask active) {
    Int accumulator = 0;
    if (prelit_state_) {
        const PrelitState::Routing terms = prelit_state_->routing()[path.id];
        shadow.ray_mask = terms.ray_mask & gather(layout_.ray_mask_of_light, light);
        accumulator = terms.relit_accumulator;
        active &= shadow.ray_mask != 0;
    }
    if (router_) shadow.pending = router_->defer(path, lobes, light, shadow, accumulator, active);
    return active;
}

void FilmWriter::deposit(const ShadowRay& shadow, Mask active) {
    post_in(shadow.ray_mask, shadow.id, shadow.light, active,
            [&](Int accumulator, const Rgb& weight, Mask lanes) {
                if (router_) router_->resolve(shadow, accumulator, weight, lanes);
            });
}

}  // namespace scrim
