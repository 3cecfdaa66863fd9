// The five ways in which a feature attaches to the path loop. Each call serves a batch, and a hook
// keeps what it must know of each path in a `PathColumn`.
#pragma once

#include "core/lanes/queue.h"
#include "integrator/film/film_writer.h"
#include "scrim/path_log.h"

namespace scrim {

/// A batch of vertices whose lobes are known.
struct ScatteringVertex {
    const Path& path;
    const Interaction& site;
    const LobeStack& lobes;
    const MaterialTraits& traits;
    Mask is_sheet = false;  // Glass that `transparent_shadows` has made a thin sheet.
};

/// How a batch of vertices is to spend its rays. By default it sends one of each kind.
struct SamplingDecision {
    Int region = 0;         // Handed back wherever lights are chosen or weighed for these vertices.
    Float bounces = -1;     // The number expected. Below 0 leaves it to plain Russian roulette.
    int light_samples = 1;  // A power of two. In a medium it must be 1.
    Float shadow_rate = 0;  // A shadow ray's probability for each unit of its light; 0 for always.
    Float mirror_rate = 0;  // The same along a mirror, to the environment; 0 for never.
    Float join_rate = 0;    // The same to a light subpath; 0 for always.
};

/// Chooses directions, splitting and Russian roulette, and must add no bias. This base samples the
/// BSDF alone.
class SamplingPolicy {
public:
    virtual ~SamplingPolicy() = default;

    virtual SamplingDecision decide(const ScatteringVertex& /*vertex*/) { return {}; }

    /// May change the probabilities of the light tree's clusters.
    virtual void adjust(LightSet::ClusterProbabilities& /*clusters*/, Int /*region*/) const {}

    /// The density with which `sample_light` finds the environment along a ray, once it is picked.
    virtual Float environment_pdf(const Ray& /*ray*/, Float own_pdf, Int /*region*/) const {
        return own_pdf;
    }

    // These are for the vertices of the last `decide`.
    virtual LightSample sample_light(const LightSet& lights, const LightSet::Pick& pick,
                                     const Vec3& from, Float time, Mask active) {
        return lights.sample(pick, from, time, active);
    }
    virtual BsdfSample sample(const LobeStack& lobes, const Vec3& u) { return lobes.sample(u); }
    virtual Float pdf(const Vec3& /*to_light*/, Float bsdf_pdf) const { return bsdf_pdf; }

    /// The density with which the lobes alone would have drawn the last `sample`.
    virtual Float bsdf_pdf(const BsdfSample& bounce) const { return bounce.pdf; }
};

/// Light that a subpath from an emitter brings to a vertex, as it reaches the camera.
struct JoinedLight {
    Vec3 to_light;
    std::optional<Vec3> target;  // Of a shadow ray, if it needs one.
    Rgb light;
    Float probability;  // Of its Russian roulette. The light is already divided by it.
    Int depth;          // That the subpath adds.
    LpeSuffixes::End end;
};

class MediumStacks;

/// What a hook may ask of the path loop.
class PathLoop {
public:
    /// Queues a fork of a path that was just traced, to be traced again.
    virtual void retrace(const Path& path, Mask active) = 0;

    /// Lights the lobes, and follows one of them.
    virtual void scatter_by(const LobeStack& lobes, const Path& path, const Interaction& site,
                            Mask active) = 0;

    /// What reaches the camera of the light that a surface at the path's end has scattered.
    virtual Rgb carried_back(const Path& path, const Rgb& radiance) const = 0;

    virtual void add_joined(const ScatteringVertex& vertex, const JoinedLight& joined,
                            Mask active) = 0;

    /// Whether the picture is transparent if the path's ray meets nothing that is shown.
    virtual Mask sees_background(const Path& path) const = 0;

protected:
    ~PathLoop() = default;
};

/// The last edge of a path that the path tracer has completed.
struct DirectLight {
    Int light;
    Vec3 from, to_light;
    Float distance;
    Float radiance;  // Infinite for a light that no ray can hit, and 0 for one that no sample can.
};

/// Brings in paths that start at the lights, and shares each path's light with them by MIS.
class LightSubpaths {
public:
    virtual ~LightSubpaths() = default;

    /// What they have given these pixels through the lens. It is for the observers.
    virtual Rgb splatted(const CameraRayGenerator::Batch& batch) const = 0;

    /// The path tracer's share of light that it ran into.
    virtual Float share_of_hit(const Path& path, const DirectLight& light) = 0;

    /// The calls after this one are for the same vertices, or forks of them. A ray `is_cut_off` if
    /// it passed through a shape that stops light paths.
    virtual void arrive(const ScatteringVertex& vertex, const MediumStacks& stacks, Mask is_cut_off,
                        Mask active) = 0;

    /// A density is 0 for a delta lobe.
    virtual Float share_of_sample(const ScatteringVertex& vertex, Float bsdf_pdf,
                                  const DirectLight& light) = 0;

    virtual void join(const ScatteringVertex& vertex, const SamplingDecision& decision,
                      PathLoop& loop, Mask active) = 0;
    virtual void follow(const ScatteringVertex& vertex, const BsdfSample& bounce, Float bsdf_pdf,
                        Mask active) = 0;
};

/// Says which worlds a ray is in, and may claim lanes to shade by other means.
class HitHandler {
public:
    virtual ~HitHandler() = default;

    /// Only the active lanes hold paths.
    virtual Int worlds_of(const Path& path, Mask active) const = 0;

    // These return the lanes that the loop is to go on with.
    virtual Mask after_trace(const Path& path, Int worlds, const Hit& hit, Mask active) = 0;
    virtual Mask on_miss(const Path& path, Mask active) = 0;
    virtual Mask on_hit(const Material& material, const Path& path, const Interaction& site,
                        Mask active) = 0;

    /// For a ray that `sets` block. 0 where the light is not to count.
    virtual Int shadow_ray_mask(const Path& path, Int light, Int sets) const = 0;

    /// What blocks a ray may not block each bit of its mask. This may queue narrower rays in place
    /// of some that were blocked, or of some that are about to pass through surfaces, and returns
    /// those lanes.
    virtual Mask split_shadow_rays(ShadowRay shadow, bool passes_surfaces,
                                   LaneQueue<ShadowRay>& queue, Mask active) const = 0;
};

/// Departs from physics where an artist has asked for it.
class PathOverrides {
public:
    virtual ~PathOverrides() = default;

    /// Tells the material what the path has been through.
    virtual void before_shading(const Path& path, const MaterialTraits& traits,
                                ShadingContext& shading, Mask active) = 0;

    /// What counts of the light of an emitter that the path ran into.
    virtual Rgb emitted(const Path& path, const Rgb& light) const = 0;

    /// What counts of light that a surface at the path's end has scattered.
    virtual Rgb scattered(const Path& path, const Rgb& light) const = 0;

    /// What counts of the light that next-event estimation found.
    virtual Rgb sampled(const ScatteringVertex& vertex, const Vec3& to_light,
                        const Rgb& light) const = 0;

    /// Records a bounce, and returns a factor for the throughput.
    virtual Rgb follow(const ScatteringVertex& vertex, const BsdfSample& bounce, Mask active) = 0;
};

/// What stands for the cluster of a shadow ray that samples no light.
inline constexpr int along_mirror = -1, to_light_subpath = -2;

/// Watches paths, and changes nothing. Calls for one vertex come in this order, but its shadow ray
/// arrives later. Light is as the film gets it, before what is not valid is dropped.
class PathObserver {
public:
    virtual ~PathObserver() = default;

    virtual void on_camera_rays(const CameraRayGenerator::Batch& /*batch*/) {}

    /// For a miss, `position` is the direction. `shape` is -1 off a surface.
    virtual void on_vertex(const Path& /*path*/, VertexKind /*kind*/, const Vec3& /*position*/,
                           const Int& /*shape*/, Mask /*active*/) {}
    virtual void on_emission(const Contribution& /*contribution*/, Mask /*active*/) {}

    /// `probability` is that of the ray's Russian roulette.
    virtual void on_shadow_ray(const ShadowRay& /*shadow*/, const LightSet::Pick& /*light*/,
                               Float /*probability*/, Mask /*active*/) {}
    virtual void on_shadow_arrival(const ShadowRay& /*shadow*/, Mask /*active*/) {}

    virtual void on_bsdf_sample(const Path& /*path*/, const BsdfSample& /*bounce*/,
                                Mask /*active*/) {}

    /// The path goes on along that sample. `rate` such bounces were expected at the vertex.
    virtual void on_bounce(const Path& /*path*/, Float /*rate*/, Mask /*active*/) {}

    /// Paths that a subsurface walk absorbs, or that a `HitHandler` claims, end without this call.
    virtual void on_end(const Path& /*path*/, PathEnd /*why*/, Mask /*active*/) {}
};

/// The hooks of one thread. They may change between work units.
struct PathHooks {
    SamplingPolicy* sampling;  // Never null.
    HitHandler* hits = nullptr;
    PathOverrides* overrides = nullptr;
    LightSubpaths* light_subpaths = nullptr;
    std::vector<PathObserver*> observers;

    void notify(auto event, const auto&... arguments) const {
        for (PathObserver* observer : observers) (observer->*event)(arguments...);
    }
};

}  // namespace scrim
