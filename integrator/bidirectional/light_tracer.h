#pragma once

#include "integrator/bidirectional/pass_setup.h"
#include "integrator/bidirectional/path_record.h"
#include "integrator/bidirectional/photon_map.h"
#include "integrator/bidirectional/thinned_queue.h"
#include "integrator/bidirectional/vertex_pool.h"
#include "integrator/film/splat_image.h"
#include "integrator/path/path_pool.h"
#include "integrator/path/path_wavelengths.h"
#include "integrator/path/shadow_queue.h"

namespace scrim {

/// A run of a pass's light paths, which one thread traces from start to end, and what they leave.
struct LightUnit {
    int first = 0, count = 0;
    bool fills_pool = false, keeps_records = false;
    ThinnedQueue<Splat> splats;
    ThinnedQueue<Photon> photons;
    ThinnedQueue<PooledVertex> vertices;
    PathRecords records;
    LaneQueue<Vec3> delta_points{lane_count};  // Kept with the records.

    struct Counts {
        uint64_t rays = 0, photons = 0, vertices = 0;
    } counts;
};

/// One thread's loop for paths that start at the lights. Each vertex is joined to the lens, and
/// stored for camera paths to merge with or connect to.
class LightTracer final : PathPool {
public:
    LightTracer(const Shot& shot, const Sensor& sensor, const LightPathPlan& plan,
                const LpeSuffixes& suffixes);

    void trace(const PassSetup& setup, LightUnit& unit);

private:
    struct State {
        Rgb flux;  // As it was emitted. The path's throughput is relative to it.
        LightSubpath subpath;
        Int is_distant;
    };

    /// A batch of paths that have come to a vertex.
    struct Arrival {
        const Path& path;
        const Interaction& site;
        State state;
        const Material* material = nullptr;  // These two are for a surface.
        const LightHit* hit = nullptr;
        Float scattering = 0;  // As a `Turn` has it.

        Rgb flux() const { return state.flux * path.throughput; }
    };

    struct Scattered {
        Rgb weight;
        VertexDensities densities;
        LpeSuffixes::Triple suffix;
    };

    /// A splat that waits for its shadow ray.
    struct PendingSplat {
        Splat splat;
        Densities densities;
        Float value_per_flux, emission, kernel_gain;
        Int number;
    };

    // light_tracer.cpp
    bool emit();
    void intersect_closest();
    Int blockers_of(const Path& path) const;
    Int ray_mask_of(const Path& path) const;
    Mask pass_unseen(const Path& path, const Interaction& site, Mask active);
    void shade_by_material();
    State state_at(const Path& path, const Interaction& site, Mask& active) const;
    void shade_hit(const Material& material, const Path& path, const Hit& hit, Mask active);
    void shade_medium(const Path& path, const Hit& hit, Mask active);
    Float gain_of(const Arrival& arrival, Int label) const;
    Scattered scatter_towards(const Arrival& arrival, const Vec3& to_viewer);
    void bounce_off_surface(const Arrival& arrival, Mask may_turn, Mask active);
    void continue_path(const Arrival& arrival, const Vec3& direction, const Scattered& scattered,
                       Mask active);

    // light_deposits.cpp
    void store_photon(const Arrival& arrival, const Vec3& normal, Mask active);
    void store_vertex(const Arrival& arrival, Mask active);
    void connect_to_lens(const Arrival& arrival, Mask active);
    void add_splat(const ShadowRay& shadow, Mask active);

    const Shot& shot_;
    const LightPathPlan& plan_;
    const LpeSuffixes& suffixes_;
    const PassSetup* setup_ = nullptr;
    LightUnit* unit_ = nullptr;
    int next_ = 0;
    PathColumns columns_;
    PathColumn<State> states_;
    std::optional<PathWavelengths> wavelengths_;
    PathHooks no_hooks_{nullptr};
    ShadowQueue shadows_;
    LaneRows<PendingSplat> pending_;
    int pending_count_ = 0;
    LobeStack viewer_lobes_;
};

}  // namespace scrim
