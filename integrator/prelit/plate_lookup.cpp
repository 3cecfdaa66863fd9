#include "integrator/prelit/plate_lookup.h"

#include "integrator/path/path.h"
#include "integrator/prelit/inpaint.h"

namespace scrim {

PlateLookup::PlateLookup(const Shot& shot) : shot_(shot) {
    if (shot.plates.backdrop) backdrop_ = prepared(shot.plates.backdrop).by_pixel.get();
    for (const PlateProjector* own : shot.plates.own_plates)
        by_projector_[own] = prepared(own->plate());
}

const PlateLookup::OwnPlate& PlateLookup::prepared(const PlatePtr& plate) {
    OwnPlate& own = by_plate_[plate.get()];
    if (own.by_pixel) return own;
    const auto without = [&](Unwanted unwanted) {
        std::optional<Plate> clean = inpainted(*plate, unwanted, shot_);
        return clean ? std::make_shared<const Plate>(std::move(*clean)) : plate;
    };
    own = {without(Unwanted::removed),
           std::make_shared<PlateProjector>(std::make_shared<Sensor>(shot_.sensor),
                                            without(Unwanted::removed_or_light))};
    const Window& frame = shot_.sensor.film.frame;
    if (plate->frame().width != frame.width || plate->frame().height != frame.height)
        own.by_pixel = std::make_shared<Plate>(own.by_pixel->resized(frame.width, frame.height));
    return own;
}

PlateLookup::Lookup PlateLookup::on(const ProxyMaterial& proxy, const Surface& surface,
                                    const Vec3& to_viewer, const Pixels& pixels,
                                    Mask active) const {
    Lookup blend{Rgb(0), 0, to_viewer};
    for (const RadianceSource& source : proxy.sources_or(shot_.plates.usual_sources)) {
        active &= blend.presence < 1;
        if (none(active)) break;
        const Lookup lookup = from(source, surface, to_viewer, pixels, active);
        const Float fraction = where(active, lookup.presence * (1 - blend.presence));
        blend.radiance += where(fraction > 0, lookup.radiance * fraction);
        blend.to_eye = select(fraction > blend.presence, lookup.to_eye, blend.to_eye);
        blend.presence += fraction;
        blend.rays += lookup.rays;
    }
    blend.radiance = ratio_or_zero(blend.radiance, Rgb(blend.presence));
    return blend;
}

PlateLookup::Lookup PlateLookup::from(const RadianceSource& source, const Surface& surface,
                                      const Vec3& to_viewer, const Pixels& pixels,
                                      Mask active) const {
    if (source.projector == nullptr) return {source.input(surface), 1, to_viewer};

    Lookup lookup{Rgb(0), 1, to_viewer};
    const auto own = by_projector_.find(source.projector);
    const Projector& projector =
        own != by_projector_.end() ? *own->second.projector : *source.projector;
    if (own != by_projector_.end() && any(pixels.is_known)) {
        lookup.radiance = own->second.by_pixel->pixel(pixels.x, pixels.y);
        active &= ~pixels.is_known;
        if (none(active)) return lookup;
    }
    const auto [color, eye, presence] = projector.project(surface.position);
    const Ray to_eye = shadow_ray_between(surface.offset_origin(to_viewer), eye, 0.5F);
    const Mask is_facing =
        dot(eye - surface.position, surface.normal) * sign(dot(to_viewer, surface.normal)) >
        surface.error_bound;
    const Mask is_tested = active & is_facing & (presence > 0);
    const Mask is_seen = is_tested & ~shot_.scene.accelerator().is_occluded(to_eye, is_tested,
                                                                            hides_from_projectors);
    return {select(active, color, lookup.radiance), select(active, where(is_seen, presence), 1),
            select(active, to_eye.direction, to_viewer), count(is_tested)};
}

}  // namespace scrim
