#pragma once

#include "lights/sampling/light_tree.h"

namespace scrim {

/// All the lights of a scene, and the choice among them.
class LightSet {
public:
    /// Distant lights are weighed by the scene's size.
    LightSet(std::vector<LightPtr> lights, float scene_radius);

    int size() const { return int(lights_.size()); }
    const std::vector<LightPtr>& all() const { return lights_; }

    struct NumberedEnvironment {
        const Environment* light = nullptr;
        int index = 0;
    };
    const std::vector<NumberedEnvironment>& environments() const { return environments_; }

    // The one that lights the scene most, for the techniques that serve only one. It is no sun.
    bool has_environment() const { return main_.light != nullptr; }
    const Environment* environment() const { return main_.light; }
    int environment_index() const { return main_.index; }

    /// The like of it among those that were on set. It may be null.
    const Environment* photographed_environment() const { return photographed_; }

    const LightTree& tree() const { return tree_; }

    /// How a point divides its samples among the tree's clusters.
    using ClusterProbabilities = LightTree::ClusterProbabilities;

    /// A light, and the numbers that are left to sample it with.
    struct Pick {
        Int index, cluster;
        Float probability, cluster_probability;
        Vec3 u;
    };

    Pick pick(const Vec3& from, const ClusterProbabilities& probabilities, const Vec3& u) const;

    /// The pick that `from` would have made, had it taken this light.
    Pick pick_of(Int light, const Vec3& from, const ClusterProbabilities& probabilities,
                 const Vec3& u) const;

    /// Its weight and density include the pick.
    LightSample sample(const Pick& pick, const Vec3& from, Float time, Mask active) const;

    /// A sphere around most of a light. The radius is infinite for a distant one.
    template <class T>
    struct Extent {
        Vector3<T> centre;
        T radius;
        Vector3<T> facing;  // As `LightBounds` has it.
    };

    Extent<Float> extent_of(Int light) const {
        return gather_record<Extent<Float>>(extents_.data(), light);
    }

    /// For rays that hit the shapes of the area lights numbered `light`; zero where that is -1. The
    /// density lacks the choice.
    LightValue emission_at(const Ray& ray, const Surface& hit, Int light, Int primitive) const;

private:
    std::vector<LightPtr> lights_;
    LightTree tree_;
    std::vector<Extent<float>> extents_;
    std::vector<NumberedEnvironment> environments_;
    NumberedEnvironment main_;
    const Environment* photographed_ = nullptr;
};

}  // namespace scrim
