#pragma once

#include "core/lanes/queue.h"
#include "integrator/batches.h"
#include "integrator/path_source.h"
#include "scene/loader.h"

namespace scrim {

/// One thread's path tracer. It keeps a pool of paths that fits the cache and runs one stage at a
/// time over all of them, replacing those that end, so that the lanes stay full.
class Wavefront {
public:
    explicit Wavefront(const Shot& shot);

    /// The result depends on nothing but the arguments. It is valid until the next call.
    const FilmTile& render(const Window& tile, SampleRange samples);

    uint64_t rays_traced() const { return rays_traced_; }

private:
    // The stages.
    void start_paths(PathSource& source);
    void intersect();
    void shade();
    void test_shadows();

    // What shading does with one batch.
    void shade_miss(const Path& path, Mask active);
    void shade_hit(const Material& material, const Path& path, const Hit& hit, Mask active);
    Mask pass_hidden_emitters(const Path& path, const Hit& hit, const Surface& surface,
                              Mask is_glowing);
    void collect(const Path& path, const LightValue& light, Mask active);
    Mask sample_light(const Path& path, const Surface& surface, const Vec3& u, Mask active);
    void continue_path(const Path& path, const Surface& surface, const Vec3& u, Mask active);
    Mask survives_roulette(Path& path) const;

    Mask can_scatter(Int depth) const { return depth + 1 < max_depth_; }
    int miss_key() const { return int(scene_.materials().size()); }

    const Scene& scene_;
    const Sensor& sensor_;
    const Transport& transport_;
    int max_depth_;

    LaneQueue<Path> paths_;  // Waiting to be traced.
    LaneRows<TracedPath> traced_;
    LaneQueue<ShadowRay> shadow_rays_;
    Batches batches_;
    LobeStack lobes_;
    FilmTile film_;
    int first_camera_path_ = 0;
    int traced_count_ = 0;
    uint64_t rays_traced_ = 0;
};

}  // namespace scrim
