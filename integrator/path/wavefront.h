#pragma once

#include "core/lanes/queue.h"
#include "integrator/aov/data_aov_pass.h"
#include "integrator/path/material_sort.h"
#include "integrator/path/path_overrides.h"
#include "integrator/path/shadow_queue.h"
#include "integrator/path/subsurface_walks.h"
#include "integrator/prelit/prelit_hit_handler.h"
#include "scene/compile/loader.h"

namespace scrim {

/// One thread's path tracer. It keeps a pool of paths that fits the cache and runs one stage at a
/// time over all of them, replacing those that end, so that the lanes stay full.
class Wavefront final : PathLoop {
public:
    /// `prelit` is null unless the scene is, and `field` unless the render learns.
    Wavefront(const Shot& shot, const Sensor& sensor, const AovLayout& plan,
              const PrelitData* prelit, const GuidingField* field);

    /// The result depends on nothing but the arguments. It is valid until the next call.
    const FilmTile& render(const WorkUnit& unit);

    /// Of the last unit, if that was part of a training pass.
    TrainingLog& log() { return guide_.value().log(); }

    /// For a prelit setting that has no survey yet.
    std::vector<IrradianceSample> survey(const Window& tile);

    uint64_t rays_traced() const { return rays_traced_; }

private:
    struct Vertex {
        const Path& path;
        const Interaction& site;
        const LobeStack& lobes;
        const MaterialTraits& traits;
    };

    // The stages. The last, testing shadows, belongs to `ShadowQueue`.
    bool start_paths(CameraRayGenerator& source);
    void intersect();
    void shade();
    void walk_under_surfaces();

    // What intersecting does with one batch.
    Mask trace_through_media(Path& path, Hit& hit, Mask active, Accelerator::Bundle bundle,
                             Int ray_mask) const;
    Int keys_for(const Path& path, const Hit& hit) const;

    // What shading does with one.
    void shade_miss(const Path& path, Mask active);
    void shade_medium(const Path& path, const Hit& hit, Mask active);
    void shade_hit(const Material& material, const Path& path, const Hit& hit, Mask active);
    void shade_exit(const Material& material, const Path& path, const Hit& hit, Mask active);
    Mask shade_emitters(const Material& material, const Path& path, const Interaction& site,
                        Mask active);
    void collect(const Path& path, Int index, const LightValue& light, Mask active);

    // What leaves a vertex.
    void scatter(const Vertex& vertex, Mask active);
    Mask sample_light(const Vertex& vertex, const Plan& plan, const Vec3& u, Float u_roulette,
                      Mask active);
    void continue_path(const Vertex& vertex, const Plan& plan, const Vec3& u, Float u_roulette,
                       Mask active);
    void split_path(const Vertex& vertex, const Plan& plan, Mask active);
    Vec3 start_towards(const Vertex& vertex, const Vec3& direction) const;
    LightSet::Shares light_shares(const Vec3& from, Int cell) const;
    void pass_unnoticed(Path path, const Interaction& site, bool enters, Mask active);

    Int fork(Int id, Mask active) override;
    void scatter_by(const LobeStack& lobes, const Path& path, const Interaction& site,
                    Mask active) override;
    Rgb carried_back(const Path& path, const Rgb& radiance) const override;

    int miss_key() const { return int(scene_.materials().size()); }
    int medium_key() const { return miss_key() + 1; }

    const Scene& scene_;
    const Sensor& sensor_;
    const IntegratorSettings& settings_;

    LaneQueue<Path> paths_;  // Waiting to be traced.
    LaneRows<TracedPath> traced_;
    MediumStacks medium_stacks_;
    ShadowQueue shadows_;
    std::optional<SubsurfaceWalks> walks_;
    std::optional<PathOverrides> short_cuts_;
    MaterialSort batches_;
    LobeStack lobes_;
    FilmWriter film_;
    std::optional<DataAovPass> surface_pass_;
    std::optional<PrelitHitHandler> prelit_;
    std::optional<GuidedSampling> guide_;
    int first_camera_path_ = 0;
    int traced_count_ = 0;
    uint64_t rays_traced_ = 0;
};

}  // namespace scrim
