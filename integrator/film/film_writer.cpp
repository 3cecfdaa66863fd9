#include "integrator/film/film_writer.h"

namespace scrim {

FilmWriter::FilmWriter(const Sensor& sensor, const AovLayout& plan) : sensor_(sensor), plan_(plan) {
    if (plan.sorts_light())
        sorter_.emplace(plan, film_,
                        sensor.sampler.is_open_ended() ? std::min(sensor.sampler.first_count(), 32)
                                                       : sensor.sampler.first_count());
    if (plan.is_prelit) ledger_.emplace(plan.prelit_channels);
}

void FilmWriter::reset(const WorkUnit& unit) {
    film_.reset(unit.tile(), *sensor_.film.filter, unit.path_count(), plan_);
    if (sorter_) sorter_->reset(unit);
    if (ledger_) ledger_->reset(unit.path_count());
}

Int FilmWriter::fork(Int id, Mask active) {
    const Int new_id = film_.fork(id, active);
    if (sorter_) sorter_->fork(id, new_id, active);
    if (ledger_) ledger_->terms().fork(id, new_id, active);
    return new_id;
}

void FilmWriter::post(Ledger& ledger, Int id, const Rgb& relit, const Rgb& photographed,
                      Mask active, auto&& sort) {
    if (none(active)) return;
    const Rgb shown = ledger.post(id, relit, photographed, active,
                                  [&](Int account, const Rgb& light, Mask lanes) {
                                      film_.add(id, account, light, lanes);
                                      sort(account, light, lanes);
                                  });
    film_.add(id, ledger.channels().of(Meter::shown), shown, ~is_black(shown));
}

void FilmWriter::post_in(Int ray_mask, Int id, const Rgb& light, Mask active, auto&& sort) {
    active = film_.keep_valid(light, active);
    if (ledger_) {
        post(*ledger_, id, where((ray_mask & relit_world) != 0, light),
             where((ray_mask & photographed_world) != 0, light), active, sort);
    } else {
        film_.deposit(id, light, active);
        sort(0, light, active);
    }
}

void FilmWriter::deposit(const Path& path, Int light, const Rgb& arriving, Mask active) {
    post_in(ledger_ ? gather(plan_.ray_mask_of_light, light) : relit_world, path.id, arriving,
            active, [&](Int account, const Rgb& share, Mask lanes) {
                if (sorter_) sorter_->collect(path, light, Ending::seen, account, share, lanes);
            });
}

void FilmWriter::deposit_photograph(const Path& path, const Rgb& relit, const Rgb& photographed,
                                    Ending ending, Mask active) {
    if (!ledger_) return;
    post(*ledger_, path.id, relit, photographed, film_.keep_valid(relit + photographed, active),
         [&](Int account, const Rgb& share, Mask lanes) {
             if (sorter_) sorter_->collect(path, plan_.photograph(), ending, account, share, lanes);
         });
}

Mask FilmWriter::book(ShadowRay& shadow, const Path& path, const LobeStack& lobes, Int light,
                      Mask active) {
    Int account = 0;
    if (ledger_) {
        const Ledger::Terms terms = ledger_->terms()[path.id];
        shadow.ray_mask = terms.ray_mask & gather(plan_.ray_mask_of_light, light);
        account = terms.relit_account;
        active &= shadow.ray_mask != 0;
    }
    if (sorter_) shadow.ticket = sorter_->book(path, lobes, light, shadow, account, active);
    return active;
}

void FilmWriter::deposit(const ShadowRay& shadow, Mask active) {
    post_in(shadow.ray_mask, shadow.id, shadow.light, active,
            [&](Int account, const Rgb& share, Mask lanes) {
                if (sorter_) sorter_->redeem(shadow, account, share, lanes);
            });
}

}  // namespace scrim
