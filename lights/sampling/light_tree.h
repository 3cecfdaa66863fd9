#pragma once

#include <span>

#include "lights/light.h"

namespace scrim {

/// Picks among many lights by what each is likely to bring to a point (Conty and Kulla 2018). It is
/// a forest of a few *clusters*, so that the renderer can learn which of those are hidden.
class LightTree {
public:
    static constexpr int most_clusters = 8;
    using ClusterProbabilities = std::array<Float, most_clusters>;

    /// `weights` are by light, and sum to 1.
    LightTree(std::span<const LightPtr> lights, std::span<const float> weights);

    int cluster_count() const { return int(cluster_weights_.size()); }
    Int cluster_of(Int light) const { return gather(cluster_of_light_, light); }

    /// A guess at how a point's light divides among the clusters.
    ClusterProbabilities cluster_probabilities(const Vec3& point) const;

    /// Roughly how far the nearest light is. Infinite if all are distant.
    Float distance_to(const Vec3& point) const;

    struct Pick {
        Int light;
        Float probability;  // Within its cluster.
        Float remainder;
    };

    Pick descend(Int cluster, const Vec3& point, Float u) const;
    Float probability(Int light, const Vec3& point) const;

private:
    template <class Real, class Whole>
    struct Node {
        Vector3<Real> centre;
        Real squared_radius;  // Below 0 for distant lights.
        Vector3<Real> facing;
        Real weight;
        Whole next;  // The first of two children, or else the complement of a light's number.
    };
    using LaneNode = Node<Float, Int>;

    struct Member {
        LightBounds bounds;
        float weight;
        int light;
        bool is_distant;
    };

    static Float importance(const LaneNode& node, const Vec3& point);
    static size_t split(std::span<Member> members);
    void build(int node, std::span<Member> members, int cluster, uint32_t trail, int depth);

    /// Calls `goes_second(probability of the first child, depth)` at each fork.
    Pick walk(Int cluster, const Vec3& point, auto&& goes_second) const;

    std::vector<Node<float, int32_t>> nodes_;  // The clusters come first.
    std::vector<float> cluster_weights_;
    std::vector<int32_t> cluster_of_light_, trails_;  // A trail has a bit for each fork.
    bool has_forks_;
};

}  // namespace scrim
