#include "integrator/guiding/spatial_hash.h"

namespace scrim {

SpatialHash::SpatialHash(const Shot& shot, float voxels_across)
    : eye_(shot.sensor.camera.to_world.origin) {
    const Window& frame = shot.sensor.film.frame;
    const auto ray_at = [&](const Vec2& film) {
        return shot.sensor.camera.ray_through(film, frame.aspect(), {0.5F, 0.5F});
    };
    constexpr int rays = 256;
    std::vector<float> depths;
    for (int first = 0; first < rays; first += lane_count) {
        const Hit hit = shot.scene.accelerator().intersect(
            ray_at(lattice_point(lane_index() + first, rays).xy()), true);
        for_each_lane(hit.shape >= 0, [&](int lane) { depths.push_back(hit.distance[lane]); });
    }
    if (depths.empty()) return;
    std::ranges::sort(depths);
    const float depth = depths[depths.size() / 2];
    const auto point_at = [&](float x) {
        const Ray ray = ray_at({x, 0.5F});
        return ray.origin + ray.direction * depth;
    };
    const float mean_side = length(point_at(1) - point_at(0))[0] / std::sqrt(frame.aspect());
    inverse_size_ = voxels_across / mean_side;
    inverse_squared_depth_ = 1 / square(depth);
}

}  // namespace scrim
