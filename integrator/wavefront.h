#pragma once

#include "core/lanes/queue.h"
#include "integrator/batches.h"
#include "integrator/layers/surface_pass.h"
#include "integrator/shadows.h"
#include "integrator/short_cuts.h"
#include "integrator/subsurface_walks.h"
#include "scene/loader.h"

namespace scrim {

/// One thread's path tracer. It keeps a pool of paths that fits the cache and runs one stage at a
/// time over all of them, replacing those that end, so that the lanes stay full.
class Wavefront {
public:
    Wavefront(const Shot& shot, const LayerPlan& plan);

    /// The result depends on nothing but the arguments. It is valid until the next call.
    const FilmTile& render(const Window& tile, SampleRange samples);

    uint64_t rays_traced() const { return rays_traced_; }

private:
    // The stages. The last, testing shadows, belongs to `Shadows`.
    bool start_paths(PathSource& source);
    void intersect();
    void shade();
    void walk_under_surfaces();

    // What intersecting does with one batch.
    Mask trace_through_media(Path& path, Hit& hit, Mask active, Tracer::Bundle bundle) const;
    Int keys_for(const Path& path, const Hit& hit) const;

    // What shading does with one.
    void shade_miss(const Path& path, Mask active);
    void shade_medium(const Path& path, const Hit& hit, Mask active);
    void shade_hit(const Material& material, const Path& path, const Hit& hit, Mask active);
    void shade_exit(const Material& material, const Path& path, const Hit& hit, Mask active);
    Mask shade_emitters(const Material& material, const Path& path, const Site& site, Mask active);
    void collect(const Path& path, Int index, const LightValue& light, Mask active);
    void scatter(const Path& path, const Site& site, const MaterialTraits& traits, Mask active);
    Mask sample_light(const Path& path, const Site& site, const MaterialTraits& traits,
                      const Vec3& u, Mask active);
    void continue_path(const Path& path, const Site& site, const MaterialTraits& traits,
                       const Vec3& u, Mask active);
    void pass_unnoticed(Path path, const Site& site, bool enters, Mask active);

    int miss_key() const { return int(scene_.materials().size()); }
    int medium_key() const { return miss_key() + 1; }

    const Scene& scene_;
    const Sensor& sensor_;
    const Transport& transport_;

    LaneQueue<Path> paths_;  // Waiting to be traced.
    LaneRows<TracedPath> traced_;
    Places places_;
    Shadows shadows_;
    std::optional<SubsurfaceWalks> walks_;
    std::optional<ShortCuts> short_cuts_;
    Batches batches_;
    LobeStack lobes_;
    Recorder recorder_;
    std::optional<SurfacePass> surface_pass_;
    int first_camera_path_ = 0;
    int traced_count_ = 0;
    uint64_t rays_traced_ = 0;
};

}  // namespace scrim
