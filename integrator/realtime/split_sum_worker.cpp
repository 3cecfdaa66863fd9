#include "integrator/realtime/split_sum_worker.h"

#include "integrator/realtime/nearest_kulla_conty.h"
#include "scene/geometry/hit_context.h"

namespace scrim {

SplitSumWorker::SplitSumWorker(const Shot& shot, const AovLayout& layout, const SplitSum& lighting)
    : shot_(shot), layout_(layout), lighting_(lighting), film_(shot.sensor, layout) {
    if (layout.has_data_aovs()) surface_pass_.emplace(shot, layout);
}

const FilmTile& SplitSumWorker::render(const WorkUnit& unit) {
    film_.reset(unit);
    for (CameraRayGenerator source(shot_.sensor, 0, unit); !source.empty();) {
        const CameraRayGenerator::Batch batch = source.take();
        film_.start(batch);
        follow(batch.path, batch.active);
    }
    if (surface_pass_) rays_traced_ += surface_pass_->run(unit, film_.film());
    return film_.film();
}

void SplitSumWorker::follow(Path path, Mask active) {
    const Scene& scene = shot_.scene;
    const bool hides_emitters = shot_.settings.hides_emitters;
    while (any(active)) {
        rays_traced_ += count(active);
        const Hit found =
            scene.accelerator().intersect(path.ray, active, Accelerator::Bundle::coherent);
        if (const Mask leaves = active & (found.shape < 0); hides_emitters) {
            film_.film().add_transparency(path.id, mean(path.throughput), leaves);
        } else if (any(leaves)) {
            deposit_sky_light(path, lighting_.background(path.ray.direction), leaves);
        }
        active &= found.shape >= 0;
        if (none(active)) return;

        const Hit hit = repeat_first(active, found);
        const HitContext hit_context(scene, shot_.sensor, path.ray, hit);
        const Surface& surface = hit_context.surface();
        const Int light = scene.light_of(hit.shape);
        const Mask is_hidden = (light >= 0) & hides_emitters;
        if (const Mask is_emissive = active & (light >= 0) & ~is_hidden; any(is_emissive))
            film_.deposit(
                path, max(light, 0),
                path.throughput *
                    scene.lights().emission_at(path.ray, surface, light, hit.primitive).radiance,
                is_emissive);

        Rgb passed(1);
        for_each_distinct(
            scene.material_of(hit.shape), active & ~is_hidden, [&](int index, Mask lanes) {
                passed =
                    select(lanes, shade(*scene.materials()[index], path, surface, lanes), passed);
            });
        path.throughput *= passed;
        active &= max_channel(path.throughput) > 1e-4F;
        path.ray.origin = surface.offset_origin(path.ray.direction);
        path.ray.t_max -= hit.distance;
    }
}

Rgb SplitSumWorker::shade(const Material& material, const Path& path, const Surface& surface,
                          Mask active) {
    const Vec3 to_viewer = -path.ray.direction;
    const Vec3 facing = surface.shading_normal * sign(dot(surface.shading_normal, surface.normal) *
                                                      dot(surface.normal, to_viewer));
    const ShadingContext shading{.mode = ShadingMode::real_time};
    const SurfacePoint head_on = SurfacePoint::seen_from(facing, surface, shading);
    lobes_.clear();
    material.add_lobes(head_on, lobes_);

    Rgb light(0);
    lobes_.for_each_entry(facing, [&](const LobeEntry& entry, const Rgb&) {
        if (entry.kind() == LobeEntry::Kind::controls)
            light += entry.weight * lighting_.shade(entry.frame, to_viewer, entry.controls());
    });
    if (const auto fit = nearest_kulla_conty(lobes_, head_on.facing_viewer().frame))
        light += lighting_.shade(fit->frame, to_viewer, fit->controls);
    deposit_sky_light(path, light, active);
    return lobes_.transparency(-facing);
}

void SplitSumWorker::deposit_sky_light(const Path& path, const Rgb& light, Mask active) {
    const LightSet& lights = shot_.scene.lights();
    // A bake with no environment belongs to no light, and goes where a photograph's light does.
    film_.deposit(path,
                  lights.has_environment() ? lights.environment_index() : layout_.photograph(),
                  path.throughput * light, active);
}

}  // namespace scrim
