#include "integrator/prelit/catcher_hit_handler.h"

namespace scrim {
namespace {

/// As alpha has no colour, this is the dimmest channel.
Float coverage_of(const Path& path) { return min_channel(path.throughput) * square(path.eta); }

}  // namespace

CatcherHitHandler::CatcherHitHandler(const Scene& scene, PathLoop& loop, PathColumns& columns,
                                     FilmWriter& film)
    : TwoWorldsHandler(scene),
      scene_(scene),
      loop_(loop),
      columns_(columns),
      film_(film),
      routing_(film.catcher_routing()) {}

Int CatcherHitHandler::worlds_of(const Path& path, Mask active) const {
    const Path safe = repeat_first(active, path);
    return select(loop_.sees_background(safe), relit_world, routing_[safe.id].worlds);
}

/// A ray that went straight through a cut-out takes back what the hit did.
Mask CatcherHitHandler::after_trace(const Path& traced, Int worlds, const Hit& hit, Mask active) {
    const Path path = repeat_first(active, traced);
    CatcherRouting routing = routing_[path.id];
    if (none(active &= ~is_black(routing.caught))) return true;
    const Mask has_passed = active & loop_.sees_background(path);
    film_.add(CatcherChannel::coverage, path.id, -coverage_of(path), has_passed);
    routing = select(has_passed, CatcherRouting(), routing);
    routing.met_synthetic = select(routing.met_synthetic == path.scatterings, CatcherRouting::never,
                                   routing.met_synthetic);

    const Mask parts = active & (worlds == both_worlds) & (hit.shape >= 0) &
                       (scene_.ray_mask_of_shape(max(hit.shape, 0)) == relit_world);
    Path photographed = path;
    photographed.id = columns_.fork(path.id, parts);
    routing_.set(photographed.id, {photographed_world, routing.caught}, parts);
    loop_.retrace(photographed, parts);
    routing.worlds = select(parts, relit_world, routing.worlds);
    routing_.set(path.id, routing, active);
    return true;
}

Mask CatcherHitHandler::on_hit(const Material& /*material*/, const Path& path,
                               const Interaction& site, Mask active) {
    CatcherRouting routing = routing_[path.id];
    const Mask is_synthetic =
        active & routing.is_caught() & (scene_.ray_mask_of_shape(site.hit.shape) == relit_world);
    routing.met_synthetic = path.scatterings;
    routing_.set(path.id, routing, is_synthetic);

    const Mask catches = active & scene_.visibility().is_catcher(site.hit.shape) &
                         loop_.sees_background(path) & (coverage_of(path) > 0);
    film_.add(CatcherChannel::coverage, path.id, coverage_of(path), catches);
    routing_.set(path.id, {both_worlds, Rgb(min_channel(path.throughput)) / path.throughput},
                 catches);
    return active;
}

Int CatcherHitHandler::shadow_ray_mask(const Path& path, Int light, Int sets) const {
    return routing_[path.id].ray_mask_to(worlds_of_light(light), sets);
}

}  // namespace scrim
