#pragma once

#include "integrator/guiding/guiding_field.h"
#include "integrator/path/path_hooks.h"

namespace scrim {

/// Samples by what a `GuidingField` has learnt: directions (Müller et al. 2017), the choice of a
/// light, and splitting and Russian roulette (Rath et al. 2022).
class GuidedSampling final : public SamplingPolicy {
public:
    GuidedSampling(const GuidingField& field, const Window& crop, PathColumns& columns)
        : field_(field), crop_(crop), pixel_importance_(columns, 0) {}

    void begin_unit(const WorkUnit& unit);

    SamplingDecision decide(const ScatteringVertex& vertex) override;

    /// Moves a point's guess towards the clusters that have lit its cell.
    void adjust(LightSet::ClusterProbabilities& clusters, Int region) const override;

    /// One sample of the lobes and the quadtree together (Veach's balance heuristic).
    BsdfSample sample(const LobeStack& lobes, const Vec3& u) override;
    Float pdf(const Vec3& to_light, Float bsdf_pdf) const override;

    /// The vertices of the last `decide`. In a medium they keep these defaults.
    struct Vertex {
        Int slot = -1, cell = 0;
        Float guiding_probability = 0, diffuse_fraction = 0;
        Float throughput = 0;
    };

    /// The last `sample`. It is only kept in training passes.
    struct Direction {
        Int bin;
        Float bsdf_pdf, guide_pdf, pdf;  // The second is below 0 where there is no cell.
    };

    const Vertex& vertex() const { return vertex_; }
    const Direction& direction() const { return direction_; }

private:
    Float quadtree_pdf(const DirectionalQuadtree::Bin& bin) const {
        return DirectionalQuadtree::pdf(field_.directions.data(), vertex_.cell, bin);
    }

    const GuidingField& field_;
    Window crop_;
    PathColumn<Float> pixel_importance_;
    Vertex vertex_;
    Direction direction_{};
    bool is_training_ = false;
};

}  // namespace scrim
