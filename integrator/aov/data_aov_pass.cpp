#include "integrator/aov/data_aov_pass.h"

#include "scene/geometry/hit_context.h"

namespace scrim {
namespace {

Rgb as_color(const Vec3& v) { return {v.x, v.y, v.z}; }

void add_to(double* channels, const Rgb& value, int lane) {
    if (!std::isfinite(mean(lane_of(value, lane)))) return;
    channels[0] += value.r[lane];
    channels[1] += value.g[lane];
    channels[2] += value.b[lane];
}

}  // namespace

int DataAovPass::look_along(Path path, Mask active, auto&& visit) {
    const Scene& scene = shot_.scene;
    Float covered = 0;
    int rays = 0;
    while (true) {
        rays += count(active);
        const Hit found =
            scene.accelerator().intersect(path.ray, active, Accelerator::Bundle::coherent);
        active &= found.shape >= 0;
        if (none(active)) return rays;
        const Hit hit = repeat_first(active, found);
        const HitContext hit_context(scene, shot_.sensor, path.ray, hit);
        const Surface& surface = hit_context.surface();
        const SurfacePoint at = SurfacePoint::seen_from(-path.ray.direction, surface);
        const Mask is_hidden = shot_.settings.hides_emitters & (scene.light_of(hit.shape) >= 0);

        for_each_distinct(scene.material_of(hit.shape), active, [&](int index, Mask lanes) {
            const Material& material = *scene.materials()[index];
            if (!material.traits().is_emissive()) lanes &= ~is_hidden;
            lobes_.clear();
            material.add_lobes(at, lobes_);
            const Float coverage = where(
                lanes, (1 - covered) * saturate(1 - mean(lobes_.transparency(path.ray.direction))));
            visit(SurfaceSample{material, at, hit, path, covered, coverage}, coverage > 0);
            covered += coverage;
        });
        active &= covered < 1 - 1e-6F;
        path.ray.origin = surface.offset_origin(path.ray.direction);
        path.ray.t_max -= hit.distance;
        path.skipped += hit.distance;
    }
}

int DataAovPass::run(const WorkUnit& unit, FilmTile& film) {
    int rays = 0;
    if (layout_.has_id_mattes ||
        std::ranges::any_of(layout_.data_aovs, &AovLayout::DataAov::is_filtered)) {
        for (CameraRayGenerator source(shot_.sensor, 0, unit); !source.empty();) {
            const CameraRayGenerator::Batch batch = source.take();
            rays += look_along(
                batch.path, batch.active,
                [&](const SurfaceSample& seen, Mask lanes) { record_sample(seen, lanes, film); });
        }
    }
    if (unit.pass().samples.first == 0 &&
        !std::ranges::all_of(layout_.data_aovs, &AovLayout::DataAov::is_filtered)) {
        const WorkUnit centres(unit.tile(), {{0, 1}});
        for (CameraRayGenerator source(shot_.sensor, 0, centres); !source.empty();) {
            const CameraRayGenerator::Batch batch =
                source.take(CameraRayGenerator::Aim::pixel_centre);
            rays += look_along(
                batch.path, batch.active,
                [&](const SurfaceSample& seen, Mask lanes) { record_centre(seen, lanes, film); });
        }
    }
    return rays;
}

void DataAovPass::record_sample(const SurfaceSample& seen, Mask active, FilmTile& film) const {
    const Int id = seen.path.id;
    for (const AovLayout::DataAov& aov : layout_.data_aovs) {
        if (!aov.is_filtered) continue;
        const Rgb value = value_of(aov.value, seen) * seen.coverage;
        for_each_lane(active & ~is_black(value), [&](int lane) {
            add_to(film.channels_of(id[lane]) + aov.channel, value, lane);
        });
    }
    if (!layout_.has_id_mattes) return;
    for_each_lane(active, [&](int lane) {
        film.cover(id[lane], {seen.hit.shape[lane], seen.hit.instance[lane], seen.coverage[lane]});
    });
}

/// A blend of two depths lies on neither surface, so this takes the one that hides half of the ray.
void DataAovPass::record_centre(const SurfaceSample& seen, Mask active, FilmTile& film) const {
    active &= (seen.covered < 0.5F) & (seen.covered + seen.coverage >= 0.5F);
    for (const AovLayout::DataAov& aov : layout_.data_aovs) {
        if (aov.is_filtered) continue;
        const Rgb value = value_of(aov.value, seen);
        for_each_lane(active, [&](int lane) {
            add_to(film.channels_of_pixel(seen.path.id[lane]) + aov.channel, value, lane);
        });
    }
}

Rgb DataAovPass::value_of(SurfaceValue value, const SurfaceSample& seen) const {
    const Surface& surface = seen.at.surface;
    switch (value) {
        case SurfaceValue::depth:
            return Rgb(shot_.sensor.camera.depth_of(surface.position));
        case SurfaceValue::distance:
            return Rgb(seen.path.skipped + seen.hit.distance);
        case SurfaceValue::position:
            return as_color(surface.position);
        case SurfaceValue::uv:
            return {surface.uv.x, surface.uv.y, 1};  // Blender reads no layer of two channels.
        case SurfaceValue::true_normal:
            return as_color(surface.normal);
        case SurfaceValue::shading_normal:
            return as_color(surface.shading_normal);
        case SurfaceValue::along_u:
            return as_color(surface.dp_du);
        case SurfaceValue::along_v:
            return as_color(surface.dp_dv);
        case SurfaceValue::primitive_number:
            return Rgb(Float(seen.hit.primitive));
        case SurfaceValue::shape_number:
            return Rgb(Float(seen.hit.shape + 1));
        case SurfaceValue::albedo:
            // That of a proxy comes from its pixel's light.
            return seen.material.traits().is_proxy ? Rgb(0) : albedo_of(seen);
        default:
            const int id = int(value) - int(SurfaceValue::first_id);
            return shot_.scene.id_of(id, seen.hit.shape,
                                     seen.material.look_up(id_quantity(id), seen.at));
    }
}

/// By one bounce, which is exact for a diffuse surface and clears quickly for any other.
Rgb DataAovPass::albedo_of(const SurfaceSample& seen) const {
    const BsdfSample bounce = lobes_.sample(seen.path.draw().bounce);
    Rgb albedo = where(~bounce.is(LobeLabel::transparent), bounce.weight * square(bounce.eta));
    if (const Mask sinks = bounce.is(LobeLabel::subsurface); any(sinks))
        albedo *= select(sinks, lobes_.bssrdf_of(bounce, sinks).albedo, Rgb(1));
    // The bounce already knows the opacity, which is about to be applied again.
    return albedo * ((1 - seen.covered) / seen.coverage);
}

}  // namespace scrim
