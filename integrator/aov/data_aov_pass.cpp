#include "integrator/aov/data_aov_pass.h"

#include "integrator/path/visibility.h"

namespace scrim {

int DataAovPass::run(const WorkUnit& unit, FilmWriter& film) {
    const auto filtered =
        std::ranges::count(layout_.data_aovs, true, &AovLayout::DataAov::is_filtered);
    int rays = 0;
    if (layout_.has_id_mattes || filtered > 0) rays += trace(unit, Aim::filtered, film);
    if (unit.pass().samples.first == 0 && filtered < std::ssize(layout_.data_aovs))
        rays += trace({unit.tile(), {{0, 1}}}, Aim::pixel_centre, film);
    return rays;
}

int DataAovPass::trace(const WorkUnit& unit, Aim aim, FilmWriter& film) {
    int rays = 0;
    for (CameraRayGenerator generator(shot_.sensor, 0, unit); !generator.empty();) {
        const CameraRayGenerator::Batch batch = generator.take(aim);
        Float covered = 0;
        rays += trace_through_cutouts(
            shot_, batch.path, batch.active,
            [&](const Path& path, Mask active) {
                if (aim == Aim::pixel_centre) add_background(path, film, active & (covered < 0.5F));
            },
            [&](const Path& path, const Interaction& site, Mask active) {
                covered = add_surfaces(path, site, covered, aim, film, active);
                return covered < 1 - 1e-6F;
            });
    }
    return rays;
}

/// Returns how much of the rays is covered afterwards.
Float DataAovPass::add_surfaces(const Path& path, const Interaction& site, Float covered, Aim aim,
                                FilmWriter& film, Mask active) {
    const Scene& scene = shot_.scene;
    const SurfacePoint at = SurfacePoint::seen_from(-path.ray.direction, site.surface);
    active &= ~is_hidden_from_camera(scene, shot_.settings, site.hit.shape);
    for_each_distinct(scene.material_of(site.hit.shape), active, [&](int index, Mask lanes) {
        const Material& material = *scene.materials()[index];
        lobes_.clear();
        material.add_lobes(at, lobes_);
        const Float coverage = where(
            lanes, (1 - covered) * saturate(1 - mean(lobes_.transparency(path.ray.direction))));
        add({material, at, site.hit, path, covered, coverage}, aim, film,
            (coverage > 0) & ~scene.visibility().is_matte(site.hit.shape));
        covered += coverage;
    });
    return covered;
}

void DataAovPass::add(const VisibleSurface& seen, Aim aim, FilmWriter& film, Mask active) {
    // A blend of two depths lies on neither surface, so a pixel's centre takes the one that hides
    // half of its ray.
    const bool is_centre = aim == Aim::pixel_centre;
    if (is_centre) active &= (seen.covered < 0.5F) & (seen.covered + seen.coverage >= 0.5F);
    for (size_t index = 0; index < values_.size(); ++index) {
        const AovLayout::DataAov& aov = layout_.data_aovs[index];
        if (aov.is_filtered != is_centre) values_[index] = value_of(aov.value, seen);
    }
    film.add_surface({seen.path.id, is_centre, seen.hit, seen.coverage, values_}, active);
}

void DataAovPass::add_background(const Path& path, FilmWriter& film, Mask active) {
    for (size_t index = 0; index < values_.size(); ++index)
        values_[index] = layout_.data_aovs[index].value == SurfaceValue::motion
                             ? as_rgb(motion_.of_background(path.ray.direction))
                             : Rgb(0);
    film.add_surface({path.id, true, Hit{.shape = -1}, 1, values_}, active);
}

Rgb DataAovPass::value_of(SurfaceValue value, const VisibleSurface& seen) const {
    const Surface& surface = seen.at.surface;
    switch (value) {
        case SurfaceValue::depth:
            return Rgb(shot_.sensor.camera.depth_of(surface.position));
        case SurfaceValue::distance:
            return Rgb(seen.path.skipped + seen.hit.distance);
        case SurfaceValue::position:
            return as_rgb(surface.position);
        case SurfaceValue::uv:
            return {surface.uv.x, surface.uv.y, 1};  // Blender reads no layer of two channels.
        case SurfaceValue::true_normal:
            return as_rgb(surface.normal);
        case SurfaceValue::shading_normal:
            return as_rgb(surface.shading_normal);
        case SurfaceValue::along_u:
            return as_rgb(surface.dp_du);
        case SurfaceValue::along_v:
            return as_rgb(surface.dp_dv);
        case SurfaceValue::primitive_number:
            return Rgb(Float(seen.hit.primitive));
        case SurfaceValue::shape_number:
            return Rgb(Float(seen.hit.shape + 1));
        case SurfaceValue::albedo:
            // That of a proxy comes from its pixel's light.
            return seen.material.traits().is_proxy ? Rgb(0) : albedo_of(seen);
        case SurfaceValue::diffuse_color:
            return seen.material.traits().is_proxy
                       ? Rgb(0)
                       : seen.material.look_up(Quantity::diffuse_color, seen.at);
        case SurfaceValue::motion:
            return as_rgb(motion_.of_surface(seen.hit, surface));
        default:
            const int id = int(value) - int(SurfaceValue::first_id);
            return shot_.scene.id_of(id, seen.hit.shape,
                                     seen.material.look_up(id_quantity(id), seen.at));
    }
}

/// By one bounce, which is exact for a diffuse surface and clears quickly for any other.
Rgb DataAovPass::albedo_of(const VisibleSurface& seen) const {
    const BsdfSample bounce = lobes_.sample(seen.path.draw().bounce);
    Rgb albedo = where(~bounce.is(LobeLabel::transparent), bounce.weight * square(bounce.eta));
    if (const Mask goes_under = bounce.is(LobeLabel::subsurface); any(goes_under))
        albedo *= select(goes_under, lobes_.bssrdf_of(bounce, goes_under).albedo, Rgb(1));
    // The bounce already knows the opacity, which is about to be applied again.
    return albedo * ((1 - seen.covered) / seen.coverage);
}

}  // namespace scrim
