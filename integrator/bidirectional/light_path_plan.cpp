#include "integrator/bidirectional/light_path_plan.h"

#include "integrator/bidirectional/light_media.h"

namespace scrim {
namespace {

float quantile_of(std::vector<float> values, float fraction) {
    const auto nth = values.begin() + ptrdiff_t(fraction * float(values.size() - 1));
    std::ranges::nth_element(values, nth);
    return *nth;
}

/// By quantiles, which a floor that runs to the horizon does not move. Pixels are measured on
/// glass if any is in view, since photons merge behind it. Those of a small frame count as finer.
LightPathPlan::View survey_view(const Shot& shot) {
    constexpr int rays = 256, fewest_columns = 128;
    const Camera& camera = shot.sensor.camera;
    const auto& [frame, crop] = std::tie(shot.sensor.film.frame, shot.sensor.film.crop);
    std::array<std::vector<float>, 3> coordinates;
    std::vector<float> widths, widths_on_glass;
    for (int first = 0; first < rays; first += lane_count) {
        const Vec3 u = lattice_point(lane_index() + first, rays);
        const Ray ray = camera.ray_through({(crop.x + u.x * crop.width) / frame.width,
                                            (crop.y + u.y * crop.height) / frame.height},
                                           frame.aspect(), {0.5F, 0.5F});
        const Hit hit = shot.scene.accelerator().intersect(ray, true);
        const Mask is_hit = hit.shape >= 0;
        // In a fog there may be nothing to hit.
        const Vec3 point =
            ray.origin + ray.direction * select(is_hit, hit.distance,
                                                std::max(shot.scene.accelerator().radius(), 1e-6F));
        const Float width =
            camera.pixel_width_at(point, std::max(frame.width, fewest_columns), frame.aspect());
        const Int material = shot.scene.material_of(max(hit.shape, 0));
        for_each_lane(is_hit | (first + lane_count == rays && widths.empty()), [&](int lane) {
            coordinates[0].push_back(point.x[lane]);
            coordinates[1].push_back(point.y[lane]);
            coordinates[2].push_back(point.z[lane]);
            widths.push_back(width[lane]);
            if (is_hit[lane] && shot.scene.materials()[material[lane]]->traits().refracts())
                widths_on_glass.push_back(width[lane]);
        });
    }
    const auto corner = [&](float fraction) {
        return Vec3f(quantile_of(coordinates[0], fraction), quantile_of(coordinates[1], fraction),
                     quantile_of(coordinates[2], fraction));
    };
    const float width = quantile_of(widths_on_glass.empty() ? widths : widths_on_glass, 0.5F);
    return {{corner(0.5F), std::max(0.5F * length(corner(0.85F) - corner(0.15F)), 16 * width)},
            width};
}

}  // namespace

LightPathPlan::LightPathPlan(const Shot& shot)
    : view(survey_view(shot)),
      emission(shot.scene, view.bounds),
      media(media_around_lights(shot)) {}

}  // namespace scrim
