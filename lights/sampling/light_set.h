#pragma once

#include "lights/sampling/light_tree.h"

namespace scrim {

/// All the lights of a scene, and the choice among them.
class LightSet {
public:
    /// At most one light may be an Environment. Distant lights are weighed by the scene's size.
    LightSet(std::vector<LightPtr> lights, float scene_radius);

    int size() const { return int(lights_.size()); }
    bool has_environment() const { return environment_ != nullptr; }

    const std::vector<LightPtr>& all() const { return lights_; }
    const Environment* environment() const { return environment_; }
    int environment_index() const { return environment_index_; }

    const LightTree& tree() const { return tree_; }

    /// How a point divides its samples among the tree's clusters.
    using ClusterProbabilities = LightTree::ClusterProbabilities;

    struct Choice : LightSample {
        Int index, cluster;
        Float cluster_probability;
    };

    Choice sample(const Vec3& from, const ClusterProbabilities& probabilities, const Vec3& u,
                  Float time, Mask active) const;

    /// The probability that `sample` takes this light.
    Float probability(Int light, const Vec3& from, const ClusterProbabilities& probabilities) const;

    /// For rays that hit the shapes of the area lights numbered `light`; zero where that is -1. The
    /// density lacks the choice.
    LightValue emission_at(const Ray& ray, const Surface& hit, Int light, Int primitive) const;

private:
    std::vector<LightPtr> lights_;
    LightTree tree_;
    const Environment* environment_ = nullptr;
    int environment_index_ = 0;
};

}  // namespace scrim
