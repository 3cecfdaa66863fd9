#include "integrator/bidirectional/light_path_plan.h"

#include "core/math/quantile.h"
#include "integrator/bidirectional/light_media.h"
#include "integrator/path/visibility.h"
#include "scene/geometry/hit_context.h"

namespace scrim {
namespace {

Mask refracts(const Scene& scene, Int shape) {
    Mask found = false;
    for_each_distinct(scene.material_of(max(shape, 0)), shape >= 0, [&](int material, Mask lanes) {
        found |= lanes & scene.materials()[material]->traits().refracts();
    });
    return found;
}

/// Where rays would land if glass did not bend them, or else `point`.
Vec3 behind_glass(const Shot& shot, Ray ray, Vec3 point) {
    constexpr int most_surfaces = 8;
    const Scene& scene = shot.scene;
    Mask active = true;
    for (int step = 0; step < most_surfaces; ++step) {
        const Hit found = scene.intersect(ray, active, Accelerator::Bundle::scattered,
                                          scene.visibility().common_sets().camera, 1);
        if (none(active &= found.shape >= 0)) break;
        const Hit hit = repeat_first(active, found);
        HitContext context(scene, shot.sensor, ray, hit);
        const Mask is_glass = refracts(scene, hit.shape);
        point = select(active & ~is_glass, context.surface().position, point);
        active &= is_glass;
        ray = select(active, pass_through(ray, Interaction{context.surface(), hit}), ray);
    }
    return point;
}

/// By quantiles, which a floor that runs to the horizon does not move.
LightPathPlan::View survey_view(const Shot& shot) {
    constexpr int rays = 256, most_rays = 1 << 16;
    const Camera& camera = shot.sensor.camera;
    const auto& [frame, crop] = std::tie(shot.sensor.film.frame, shot.sensor.film.crop);
    std::array<std::vector<float>, 3> coordinates;
    std::vector<float> widths;
    for (int first = 0; first < rays || (widths.size() < 4 && first < most_rays);
         first += lane_count) {
        const Vec3 u = lattice_point(lane_index() + first, 1);
        const Ray ray = camera.ray_through({(crop.x + u.y * crop.width) / frame.width,
                                            (crop.y + u.z * crop.height) / frame.height},
                                           frame.aspect(), {0.5F, 0.5F});
        const Hit hit =
            shot.scene.accelerator().intersect(ray, true, Accelerator::Bundle::scattered,
                                               shot.scene.visibility().common_sets().camera);
        const Mask is_hit = hit.shape >= 0;
        // In a fog there may be nothing to hit.
        const Vec3 point =
            ray.origin + ray.direction * select(is_hit, hit.distance,
                                                std::max(shot.scene.accelerator().radius(), 1e-6F));
        const Vec3 lit = behind_glass(shot, ray, point);
        const Float width = camera.pixel_width_at(lit, frame.width, frame.aspect());
        for_each_lane(is_hit | (first + lane_count == most_rays && widths.empty()), [&](int lane) {
            coordinates[0].push_back(lit.x[lane]);
            coordinates[1].push_back(lit.y[lane]);
            coordinates[2].push_back(lit.z[lane]);
            widths.push_back(width[lane]);
        });
    }
    const auto corner = [&](float fraction) {
        return Vec3f(quantile_of(coordinates[0], fraction), quantile_of(coordinates[1], fraction),
                     quantile_of(coordinates[2], fraction));
    };
    return {{corner(0.5F), std::max(0.5F * length(corner(0.85F) - corner(0.15F)),
                                    16 * quantile_of(widths, 0.5F))},
            0.5F * quantile_of(widths, 0.05F)};
}

}  // namespace

LightPathPlan::LightPathPlan(const Shot& shot)
    : view(survey_view(shot)),
      emission(shot.scene, view.bounds),
      media(media_around_lights(shot)) {}

}  // namespace scrim
