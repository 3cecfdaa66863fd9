#pragma once

#include "bsdf/lobes/lobe_stack.h"
#include "integrator/guiding/training_log.h"
#include "integrator/path/path.h"

namespace scrim {

/// How one batch of vertices is to spend its rays. By default: one of each, as the lobes draw them.
struct Plan {
    Int slot = -1, cell = 0;
    Float guiding_probability = 0, diffuse_fraction = 0;
    Float bounces = -1;     // The number expected. Below 0 leaves it to plain Russian roulette.
    Float shadow_rate = 0;  // The chance of a shadow ray for each unit of its light; 0 for always.
    Float throughput = 0;
};

/// One thread's use of what has been learnt, and its notes for learning more.
class GuidedSampling {
public:
    GuidedSampling(const GuidingField& field, const Window& crop) : field_(field), crop_(crop) {}

    bool is_worth_asking() const { return field_.is_worth_using; }

    void reset(const WorkUnit& unit);
    TrainingLog& log() { return log_; }

    void fork(Int id, Mask active) {
        for_each_lane(active,
                      [&](int lane) { pixel_importance_.push_back(pixel_importance_[id[lane]]); });
    }

    Plan plan(const Path& path, const Interaction& site, const LobeStack& lobes) const;

    /// Moves a point's guess towards the clusters that have lit its cell.
    void improve(LightSet::Shares& probabilities, Int cell) const;

    /// The density of a bounce, from that which the lobes alone give it.
    Float pdf(const Plan& plan, const Vec3& to_light, Float bsdf_pdf) const {
        if (none(plan.guiding_probability > 0)) return bsdf_pdf;
        return mix(bsdf_pdf, quadtree_pdf(plan, DirectionalQuadtree::bin_of(to_light)),
                   plan.guiding_probability);
    }

    /// One sample of the lobes and the map together (Veach's balance heuristic). `notes` takes what
    /// the training log needs.
    BsdfSample sample(const Plan& plan, const LobeStack& lobes, Vec3 u,
                      TrainingLog::BounceBatch& notes) const;

    // These return the entry that a ray is to carry.
    Int note(const Plan& plan, const Path& path, TrainingLog::BounceBatch notes, Float rate,
             Mask active);
    Int note(const Plan& plan, const Path& path, const LightSet::Choice& light, const Rgb& arriving,
             Float rate, Mask active);

    void credit(const Path& path, const Rgb& light, Mask active) {
        if (is_logging_) log_.add_emission(path.parent, mean(light), active);
    }
    void credit(const ShadowRay& shadow, Mask active) {
        if (is_logging_) log_.add_direct_light(shadow.entry, mean(shadow.light), active);
    }

private:
    Float quadtree_pdf(const Plan& plan, const DirectionalQuadtree::Bin& bin) const {
        return DirectionalQuadtree::pdf(field_.directions.data(), plan.cell, bin);
    }

    const GuidingField& field_;
    Window crop_;
    TrainingLog log_;
    std::vector<float> pixel_importance_;  // By path.
    bool is_logging_ = false;
};

}  // namespace scrim
