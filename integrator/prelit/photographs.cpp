#include "integrator/prelit/photographs.h"

#include "integrator/path.h"

namespace scrim {

Photographs::Photographs(const Shot& shot) : shot_(shot), backdrop_(fitted(shot.footage.backdrop)) {
    for (const PlateProjector* own : shot.footage.own_plates)
        own_plates_[own] = fitted(own->plate());
}

const Plate* Photographs::fitted(const PlatePtr& plate) {
    const Window& frame = shot_.sensor.film.frame;
    if (!plate || (plate->frame().width == frame.width && plate->frame().height == frame.height))
        return plate.get();
    if (!resized_.contains(plate.get()))
        resized_.emplace(plate.get(), plate->resized(frame.width, frame.height));
    return &resized_.at(plate.get());
}

Photographs::Sight Photographs::on(const StandIn& stand_in, const Surface& surface,
                                   const Vec3& to_viewer, const Pixels& pixels, Mask active) const {
    Sight blend{Rgb(0), 0, to_viewer};
    for (const RadianceSource& source : stand_in.sources_or(shot_.footage.usual_sources)) {
        active &= blend.presence < 1;
        if (none(active)) break;
        const Sight sight = from(source, surface, to_viewer, pixels, active);
        const Float share = where(active, sight.presence * (1 - blend.presence));
        blend.radiance += where(share > 0, sight.radiance * share);
        blend.to_eye = select(share > blend.presence, sight.to_eye, blend.to_eye);
        blend.presence += share;
        blend.rays += sight.rays;
    }
    blend.radiance = ratio_or_zero(blend.radiance, Rgb(blend.presence));
    return blend;
}

Photographs::Sight Photographs::from(const RadianceSource& source, const Surface& surface,
                                     const Vec3& to_viewer, const Pixels& pixels,
                                     Mask active) const {
    if (source.projector == nullptr) return {source.input(surface), 1, to_viewer};

    Sight sight{Rgb(0), 1, to_viewer};
    if (const auto own = own_plates_.find(source.projector);
        own != own_plates_.end() && any(pixels.is_known)) {
        sight.radiance = own->second->pixel(pixels.x, pixels.y);
        active &= ~pixels.is_known;
        if (none(active)) return sight;
    }
    const auto [color, eye, presence] = source.projector->project(surface.position);
    const Ray to_eye = shadow_ray_between(surface.lifted_towards(to_viewer), eye);
    const Mask is_facing =
        dot(eye - surface.position, surface.normal) * sign(dot(to_viewer, surface.normal)) >
        surface.clearance;
    const Mask is_tested = active & is_facing & (presence > 0);
    const Mask is_seen =
        is_tested & ~shot_.scene.tracer().is_blocked(to_eye, is_tested, photographed_world);
    return {select(active, color, sight.radiance), select(active, where(is_seen, presence), 1),
            select(active, to_eye.direction, to_viewer), count(is_tested)};
}

}  // namespace scrim
