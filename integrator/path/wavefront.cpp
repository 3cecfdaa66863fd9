#include "integrator/path/wavefront.h"

namespace scrim {
namespace {

/// Fewer walks than this wait for others to join them, unless there is nothing else to do.
constexpr int fewest_walks = 2 * lane_count;

}  // namespace

Wavefront::Wavefront(const Shot& shot, const Sensor& sensor, PathColumns& columns, FilmWriter& film,
                     const PathHooks& hooks)
    : PathPool(shot, sensor),
      columns_(columns),
      film_(film),
      hooks_(hooks),
      retraced_(16 * lane_count),
      equiangular_(lane_count),
      shadows_(scene_, sensor_, medium_stacks_, hooks, settings_, pool_size),
      shows_backdrop_(shot.shows_backdrop()) {
    if (!scene_.visibility().is_plain()) rays_.emplace(shot, columns);
    if (scene_.traits().disperses) wavelengths_.emplace(columns);
    if (scene_.traits().has_subsurface) walks_.emplace(scene_, sensor_, medium_stacks_, pool_size);
}

uint64_t Wavefront::render(const WorkUnit& unit) {
    CameraRayGenerator generator(sensor_, scene_.camera_medium(), unit);
    while (generate_camera_rays(generator)) {
        intersect_closest();
        shade_by_material();
        walk_subsurface();
        trace_shadow_rays();
    }
    SCRIM_ASSERT(generator.empty() && retraced_.empty() && shadows_.empty());
    medium_stacks_.limit_memory();
    return std::exchange(rays_traced_, 0);
}

/// Fills the pool, and returns whether any path is alive.
bool Wavefront::generate_camera_rays(CameraRayGenerator& generator) {
    const int walking = walks_ ? walks_->size() : 0;
    paths_.take_all(retraced_);
    first_camera_path_ = paths_.size();
    while (!generator.empty() && paths_.size() + walking + lane_count <= pool_size) {
        CameraRayGenerator::Batch batch = generator.take();
        if (!scene_.media().boxes_at_camera.empty())
            batch.path.medium_stack = medium_stacks_.at_camera(batch.path.ray);
        film_.start_samples(batch);
        hooks_.notify(&PathObserver::on_camera_rays, batch);
        if (hooks_.light_subpaths != nullptr && !hooks_.observers.empty())
            hooks_.notify(&PathObserver::on_emission,
                          Contribution{batch.path, hooks_.light_subpaths->splatted(batch), 0},
                          batch.active);
        if (settings_.max_depth != 0) {
            paths_.push(batch.path, batch.active);
            continue;
        }
        film_.add_transparency(batch.path.id, 1, batch.active);
        end_unless(false, PathEnd::max_depth, batch.path, batch.active);
    }
    return paths_.size() + walking > 0;
}

void Wavefront::intersect_closest() {
    traced_.make_room(paths_.size());
    sort_.make_room(paths_.size());
    for (int first = 0; first < paths_.size(); first += lane_count)
        intersect_batch(first, first_lanes(paths_.size() - first));
    traced_count_ = paths_.size();
    rays_traced_ += traced_count_;
    paths_.clear();
}

void Wavefront::shade_by_material() {
    shade_equiangular_samples();  // While the paths' columns are still those of their last vertex.
    sort_.for_each(traced_count_, [&](int key, Int entries, Mask active) {
        const auto [path, hit] = traced_.gather(entries);
        if (key == miss_key()) return shade_miss(path, active);
        if (key == medium_key()) return shade_medium(path, hit, active);
        shade_hit(*scene_.materials()[key], path, hit, active);
    });
    for_each_uncovered([&](const auto&... batch) { shade_hit(batch...); });
}

void Wavefront::walk_subsurface() {
    if (!walks_) return;
    rays_traced_ += walks_->advance(traced_count_ > 0 ? fewest_walks : 0);
    for_each_material(walks_->exits(), [&](const auto&... batch) { shade_exit(batch...); });
}

void Wavefront::trace_shadow_rays() {
    rays_traced_ +=
        shadows_.trace([&](const ShadowRay& shadow, Mask lanes) { add_arrived(shadow, lanes); });
    film_.clear_pending();
}

}  // namespace scrim
