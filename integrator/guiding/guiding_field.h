#pragma once

#include "integrator/guiding/directional_quadtree.h"
#include "integrator/guiding/spatial_hash.h"

namespace scrim {

/// What earlier passes found out about one voxel.
template <class T>
struct BasicCellEstimate {
    T guiding_probability = 0;  // Of the diffuse bounces.

    /// For unit throughput, per root of the work that it takes: the root mean square of what a
    /// bounce brings back, and its deviation. Below 0 if nothing is known.
    T rms_radiance = -1, deviation = 0;

    /// The root of the fraction of shadow rays that arrive, by their squared light.
    T visibility = 1;
};

using CellEstimate = BasicCellEstimate<Float>;

/// All that path guiding has learnt. It changes only between passes. Voxels that paths often reach
/// have a *cell*; cell 0 stands for the rest.
struct GuidingField {
    static constexpr int most_cells = 1 << 13;
    using ClusterProbabilities = std::array<float, LightTree::most_clusters>;

    explicit GuidingField(const SpatialHash& voxels) : spatial_hash(voxels) {}

    bool is_worth_using = true;  // False once training has shown that it does not pay.
    bool skips_shadow_rays = true;
    SpatialHash spatial_hash;
    std::vector<int32_t> cell_of_slot = std::vector<int32_t>(SpatialHash::slot_count);
    std::vector<BasicCellEstimate<float>> estimates{1};
    std::vector<DirectionalQuadtree> directions{1};

    /// Of the light tree's clusters. All 0 where nothing is known.
    std::vector<ClusterProbabilities> cluster_probabilities{ClusterProbabilities{}};

    /// By pixel of the crop: the light at which a contribution is just worth one vertex of work,
    /// inverted. 0 before that is known.
    std::vector<float> pixel_importance;
};

}  // namespace scrim
