#pragma once

#include "core/lanes/queue.h"
#include "integrator/bidirectional/light_vertex.h"

namespace scrim {

/// A light path's vertex that camera paths may connect to.
struct PooledVertex {
    /// Enough to guess its light, as if it were diffuse.
    struct Candidate {
        Vec3 position;
        Vec3 normal;  // On the lit side. Zero if light may go through.
        Float intensity;
        Float nearness;  // Over the geometry term at which other techniques take over.
    };

    Candidate candidate;
    Vec3 clearance;  // Along the normal, to either side.
    LightHit hit;
    Rgb flux;
    LightSubpath subpath;
};

/// The vertices of one pass, shuffled so that any run of them is a fair sample (Davidovič et al.
/// 2014).
class VertexPool {
public:
    /// A vertex takes 372 bytes. More would not fit the processor's cache.
    static constexpr int usual_size = 1 << 15, capacity = 4 * usual_size;

    void clear() { size_ = 0; }
    void add(const LaneQueue<PooledVertex>& vertices);

    /// After the last `add`.
    void shuffle(uint32_t seed);

    int size() const { return size_; }
    bool empty() const { return size_ == 0; }

    struct Pick {
        PooledVertex vertex;
        Float gain;  // Makes it stand for the whole pool. 0 if none is in sight.
    };

    /// Resamples a few by their unshadowed light (Talbot et al. 2005). The normal is zero where
    /// light from any side counts.
    Pick pick(const Vec3& position, const Vec3& normal, const Vec2& u) const;

private:
    LaneRows<PooledVertex> vertices_;
    int size_ = 0;
    LaneRows<PooledVertex> shuffled_;
    std::vector<PooledVertex::Candidate> candidates_;  // In that order.
};

}  // namespace scrim
