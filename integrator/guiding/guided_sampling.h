#pragma once

#include "integrator/guiding/guiding_field.h"
#include "integrator/path/path_hooks.h"

namespace scrim {

/// Samples by what a `GuidingField` has learnt: directions (Müller et al. 2017), the choice of a
/// light, and splitting and Russian roulette (Rath et al. 2022).
class GuidedSampling final : public SamplingPolicy {
public:
    GuidedSampling(const GuidingField& field, const Shot& shot, PathColumns& columns);

    void begin_unit(const WorkUnit& unit);

    SamplingDecision decide(const ScatteringVertex& vertex) override;

    /// Moves a point's guess towards the clusters that have lit its cell.
    void adjust(LightSet::ClusterProbabilities& clusters, Int region) const override;

    /// The environment is sampled through the portals too.
    LightSample sample_light(const LightSet& lights, const LightSet::Pick& pick, const Vec3& from,
                             Float time, Mask active) override;
    Float environment_pdf(const Ray& ray, Float own_pdf, Int region) const override;

    /// One sample of the lobes and the quadtree together (Veach's balance heuristic).
    BsdfSample sample(const LobeStack& lobes, const Vec3& u) override;
    Float pdf(const Vec3& to_light, Float bsdf_pdf) const override;
    Float bsdf_pdf(const BsdfSample& /*bounce*/) const override { return direction_.bsdf_pdf; }

    /// The vertices of the last `decide`.
    struct Vertex {
        Int slot, cell;
        Mask is_learnt;
        Vec3 normal;  // Zero in media and on hair.
        Float guiding_probability, diffuse_fraction;
        Float throughput;
        int light_samples;
    };

    /// The last `sample`. Outside training passes only the lobes' density is kept.
    struct Direction {
        Int bin;
        Float bsdf_pdf, guide_pdf, pdf;  // The second is below 0 where there is no cell.
    };

    const Vertex& vertex() const { return vertex_; }
    const Direction& direction() const { return direction_; }

    /// That of the last `sample_light`. The way is -1 for other lights than the environment.
    const Portals::Pick& portal() const { return portal_; }

private:
    Portals::Shares portal_shares(const Vec3& from, Int cell) const {
        return field_.portals.shares_at(
            from, gather_record<Portals::Shares>(field_.portal_shares.data(), cell));
    }
    Float quadtree_pdf(const DirectionalQuadtree::Bin& bin) const {
        return DirectionalQuadtree::pdf(field_.directions.data(), vertex_.cell, bin);
    }

    const GuidingField& field_;
    const IntegratorSettings& settings_;
    Window crop_;
    float light_sample_worth_;
    PathColumn<Float> pixel_importance_;
    Vertex vertex_{};
    Portals::Pick portal_{-1, 0, 0};
    Direction direction_{};
    bool is_training_ = false;
};

}  // namespace scrim
