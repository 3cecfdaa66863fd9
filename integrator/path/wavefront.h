#pragma once

#include "integrator/path/path_hooks.h"
#include "integrator/path/path_pool.h"
#include "integrator/path/path_wavelengths.h"
#include "integrator/path/ray_states.h"
#include "integrator/path/shadow_queue.h"
#include "integrator/path/subsurface_walks.h"

namespace scrim {

class HitContext;

/// One thread's path loop (Laine, Karras and Aila 2013). It keeps a pool of paths that fits the
/// cache and runs one stage at a time over all of them, replacing those that end, so that the lanes
/// stay full.
class Wavefront final : public PathLoop, PathPool {
public:
    Wavefront(const Shot& shot, const Sensor& sensor, PathColumns& columns, FilmWriter& film,
              const PathHooks& hooks);

    /// Returns the number of rays that it took.
    uint64_t render(const WorkUnit& unit);

    void retrace(const Path& path, Mask active) override { retraced_.push(path, active); }
    void scatter_by(const LobeStack& lobes, const Path& path, const Interaction& site,
                    Mask active) override;
    Rgb carried_back(const Path& path, const Rgb& radiance) const override;
    void add_joined(const ScatteringVertex& vertex, const JoinedLight& joined,
                    Mask active) override;
    Mask sees_background(const Path& path) const override {
        return rays_ ? rays_->sees_background((*rays_)[path.id]) : path.scatterings == 0;
    }

private:
    // The stages.
    bool generate_camera_rays(CameraRayGenerator& generator);
    void intersect_closest();
    void shade_by_material();
    void walk_subsurface();
    void trace_shadow_rays();

    // intersect.cpp
    void intersect_batch(int first, Mask active);
    Int worlds_of(const Path& path, Mask active) const {
        return hooks_.hits != nullptr ? hooks_.hits->worlds_of(path, active) : relit_world;
    }
    Int ray_mask_of(const Path& path, Int worlds, Mask active) const {
        return rays_ ? mask_of(rays_->sets_of((*rays_)[where(active, path.id)]), worlds) : worlds;
    }

    /// False for the part of a ray that only looks for lights.
    Mask may_turn(const Path& path, Mask active) const {
        return rays_ ? (*rays_)[where(active, path.id)].bounce_set != 0 : true;
    }
    Int keys_for(const Path& path, const Hit& hit) const;

    // media.cpp
    struct MediumCrossing {
        Mask scatters = false;
        Float clear_way = 0;  // To the next surface, in a medium that glows.
    };
    MediumCrossing trace_through_media(Path& path, Hit& hit, Mask active,
                                       Accelerator::Bundle bundle, Int ray_mask, Int stack);
    void queue_equiangular_sample(Path path, const FreeFlight& flight, const MediumHit& segment,
                                  Mask active);
    void shade_equiangular_samples();
    Float free_flight_share(const Path& path, const Hit& hit, const LightSet::Pick& pick) const;
    void shade_medium(const Path& path, const Hit& hit, Mask active);

    // medium_emission.cpp
    void add_medium_emission(const Path& path, Int seen_stack, Float clear_way, Mask active);

    // shade.cpp
    void shade_miss(const Path& path, Mask active);
    std::optional<Path> show_background(const Path& path, Mask active);
    Mask enter_hit(const Path& path, HitContext& context, Interaction& site, Mask active);
    void shade_hit(const Material& material, const Path& path, const Hit& hit, Mask active);
    void shade_exit(const Material& material, const Path& path, const Hit& hit, Mask active);
    Mask shade_emitters(const Path& path, const Interaction& site, Mask active);
    void add_emission_of(const Hit& hit, const Surface& surface, const Path& path, Mask active);
    void add_emission(const Path& path, Int index, Int shape, const LightValue& light,
                      Float distance, Mask active);

    // linking.cpp
    Mask part_rays(const Path& path, const Interaction& site, Mask active);
    Int part_by_fogs(const Path& path, Mask active);
    Int choose_label(const ScatteringVertex& vertex, BsdfSample& bounce,
                     std::optional<LobeStack::Gains>& gains) const;
    void keep_linked(LightSet::ClusterProbabilities& clusters, Int source) const;
    Mask shade_mattes(const Material& material, const Path& path, const Interaction& site,
                      Mask active);

    // direct_light.cpp
    Mask sample_lights(const ScatteringVertex& vertex, const SamplingDecision& decision,
                       const VertexSamples& u, Mask active);
    Mask sample_light(const ScatteringVertex& vertex, const SamplingDecision& decision,
                      const LightSet::Pick& pick, Float u_roulette, Mask active);
    Int sample_mirrors(const ScatteringVertex& vertex, const SamplingDecision& decision,
                       Float u_roulette, Mask active);
    ShadowRay shadow_ray_to(const LightSample& light, const ScatteringVertex& vertex, Mask active);
    void add_arrived(const ShadowRay& shadow, Mask active);
    Int spare_depth(const Path& path, const LightSample& light) const;
    void reject_light_sample(const ScatteringVertex& vertex, const LightSample& light, Int index,
                             Mask active);
    LightSet::ClusterProbabilities cluster_probabilities(const Vec3& from, Int region,
                                                         Int source) const;
    Int shadow_ray_mask(const Path& path, Int light, Int sets) const {
        return hooks_.hits != nullptr ? hooks_.hits->shadow_ray_mask(path, light, sets) : sets;
    }

    // scatter.cpp
    SamplingDecision arrive_at(const ScatteringVertex& vertex, Mask active);
    void scatter(const ScatteringVertex& vertex, Mask active);
    void split_path(const ScatteringVertex& vertex, const SamplingDecision& decision,
                    Int lit_mirrors, Mask active);
    void continue_path(const ScatteringVertex& vertex, const SamplingDecision& decision,
                       Int lit_mirrors, const Vec3& u, Float u_roulette, Mask active);
    Vec3 start_towards(const ScatteringVertex& vertex, const Vec3& direction) const;

    /// Returns the lanes that go on.
    Mask end_unless(Mask goes_on, PathEnd why, const Path& path, Mask active) const {
        if (!hooks_.observers.empty() && any(active & ~goes_on))
            hooks_.notify(&PathObserver::on_end, path, why, active & ~goes_on);
        return active & goes_on;
    }

    PathColumns& columns_;
    FilmWriter& film_;
    const PathHooks& hooks_;

    LaneQueue<Path> retraced_;
    LaneQueue<TracedPath> equiangular_;  // Points in media that only take a light sample.
    ShadowQueue shadows_;
    std::optional<SubsurfaceWalks> walks_;
    std::optional<RayStates> rays_;
    std::optional<PathWavelengths> wavelengths_;
    bool shows_backdrop_;
    int first_camera_path_ = 0;
    int traced_count_ = 0;
    uint64_t rays_traced_ = 0;
};

}  // namespace scrim
