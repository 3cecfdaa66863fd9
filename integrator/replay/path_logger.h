#pragma once

#include "integrator/path/path_hooks.h"

namespace scrim {

/// The samples of one pixel so far. A pixel is in one unit of each pass, so only one thread at a
/// time adds to it.
struct PixelLog {
    int x, y;

    /// Until `finish_log`, a weight is as the film has it before it divides by their sum.
    std::vector<PathLog> paths;
};

/// Sums each path's light, and makes the weights sum to 1.
std::vector<PathLog> finish_log(PixelLog log, const PixelFilter& filter);

/// Writes down the paths of one pixel.
class PathLogger final : public PathObserver {
public:
    PathLogger(const Scene& scene, PathColumns& columns, PixelLog& log)
        : scene_(scene), log_(log), last_vertex_(columns, not_logged) {}

    /// Returns whether the pixel is in the unit.
    bool begin_unit(const WorkUnit& unit);

    void on_camera_rays(const CameraRayGenerator::Batch& batch) override;
    void on_vertex(const Path& path, VertexKind kind, const Vec3& position, const Int& shape,
                   Mask active) override;
    void on_emission(const Contribution& contribution, Mask active) override;
    void on_shadow_ray(const ShadowRay& shadow, const LightSet::Pick& light, Float probability,
                       Mask active) override;
    void on_shadow_arrival(const ShadowRay& shadow, Mask active) override;
    void on_bsdf_sample(const Path& path, const BsdfSample& bounce, Mask active) override;
    void on_end(const Path& path, PathEnd why, Mask active) override;

private:
    static constexpr int not_logged = -1;

    /// Where a vertex is in the log, and the id of the path that made it.
    struct Handle {
        int path, vertex, id;
    };

    /// Calls `visit(lane, handle)` with the last vertex of each logged path.
    void for_each_logged(Int id, Mask active, auto&& visit);
    PathLog::Vertex& vertex_at(const Handle& handle);
    PathLog::Vertex& append(const Handle& parent, int id, PathLog::Vertex vertex);

    const Scene& scene_;
    PixelLog& log_;
    const WorkUnit* unit_ = nullptr;
    int pixel_ = -1;  // In the unit's tile, if it is there.
    std::vector<Handle> handles_;
    PathColumn<Int> last_vertex_;           // An index into those.
    std::map<int, Handle> shadow_origins_;  // By `ShadowRay::pending`.
};

}  // namespace scrim
