#pragma once

#include "core/lanes/queue.h"
#include "integrator/batches.h"
#include "integrator/path_source.h"
#include "integrator/shadows.h"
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
    /// Where a path scatters: on a shape, or in a medium, where the shape is -1.
    struct Site {
        const Surface& surface;
        const Hit& hit;
    };

    // The stages. The last, testing shadows, belongs to `Shadows`.
    void start_paths(PathSource& source);
    void intersect();
    void shade();

    // What intersecting does with one batch.
    Mask trace_through_media(Path& path, Hit& hit, Mask active, Tracer::Bundle bundle) const;
    Int keys_for(const Path& path, const Hit& hit) const;

    // What shading does with one.
    void shade_miss(const Path& path, Mask active);
    void shade_medium(const Path& path, const Hit& hit, Mask active);
    void shade_hit(const Material& material, const Path& path, const Hit& hit, Mask active);
    Mask pass_hidden_emitters(const Path& path, const Site& site, Mask is_glowing);
    void collect(const Path& path, const LightValue& light, Mask active);
    void scatter(const Path& path, const Site& site, Mask active);
    Mask sample_light(const Path& path, const Site& site, const Vec3& u, Mask active);
    void continue_path(const Path& path, const Site& site, const Vec3& u, Mask active);
    Int medium_towards(const Vec3& direction, const Path& path, const Site& site) const;

    int miss_key() const { return int(scene_.materials().size()); }
    int medium_key() const { return miss_key() + 1; }

    const Scene& scene_;
    const Sensor& sensor_;
    const Transport& transport_;
    bool has_media_;

    LaneQueue<Path> paths_;  // Waiting to be traced.
    LaneRows<TracedPath> traced_;
    Shadows shadows_;
    Batches batches_;
    LobeStack lobes_;
    FilmTile film_;
    int first_camera_path_ = 0;
    int traced_count_ = 0;
    uint64_t rays_traced_ = 0;
};

}  // namespace scrim
