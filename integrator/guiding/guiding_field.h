#pragma once

#include "integrator/guiding/directional_quadtree.h"
#include "integrator/guiding/portals.h"
#include "integrator/guiding/spatial_hash.h"

namespace scrim {

/// A path that goes deeper is in something like milk, whose steps are far finer than the cells.
inline constexpr int deepest_learnt_in_medium = 8;

/// What earlier passes found out about one voxel.
template <class T>
struct BasicCellEstimate {
    T guiding_probability = 0;  // Of the diffuse bounces.

    /// For unit throughput, per root of the work that it takes: the root mean square of what a
    /// bounce brings back, and its deviation. Below 0 if nothing is known.
    T rms_radiance = -1, deviation = 0;

    T light_deviation = 0;  // The same for a light sample.

    /// The root of the fraction of shadow rays that arrive, by their squared light.
    T visibility = 1, mirror_visibility = 1;
};

using CellEstimate = BasicCellEstimate<Float>;

/// All that path guiding has learnt. It changes only between passes. Voxels that paths often reach
/// have a *cell*; cell 0 stands for the rest.
struct GuidingField {
    using ClusterProbabilities = std::array<float, LightTree::most_clusters>;

    explicit GuidingField(const SpatialHash& voxels) : spatial_hash(voxels) {}

    bool guides = true;  // Whether the cells' guiding probabilities count.
    SpatialHash spatial_hash;
    std::vector<int32_t> cell_of_slot = std::vector<int32_t>(SpatialHash::slot_count);
    std::vector<BasicCellEstimate<float>> estimates{1};
    std::vector<DirectionalQuadtree> directions{1};

    /// Of the light tree's clusters. All 0 where nothing is known.
    std::vector<ClusterProbabilities> cluster_probabilities{ClusterProbabilities{}};

    Portals portals;
    std::vector<Portals::BasicShares<float>> portal_shares{{}};  // As for the clusters.

    /// By pixel of the crop: the light at which a contribution is just worth one vertex of work,
    /// inverted. 0 before that is known.
    std::vector<float> pixel_importance;
};

}  // namespace scrim
