#pragma once

#include "bsdf/lobes/lobe_stack.h"
#include "integrator/guiding/logbook.h"
#include "integrator/path/path.h"

namespace scrim {

/// How one batch of vertices is to spend its rays. By default: one of each, as the lobes draw them.
struct Plan {
    Int slot = -1, cell = 0;
    Float guided_share = 0, matte_share = 0;
    Float bounces = -1;     // The number expected. Below 0 leaves it to plain roulette.
    Float shadow_rate = 0;  // The chance of a shadow ray for each unit of its light; 0 for always.
    Float throughput = 0;
};

/// One thread's use of what has been learnt, and its notes for learning more.
class Guide {
public:
    Guide(const Knowledge& knowledge, const Window& crop) : knowledge_(knowledge), crop_(crop) {}

    bool is_worth_asking() const { return knowledge_.is_worth_using; }

    void reset(const WorkUnit& unit);
    Logbook& logbook() { return logbook_; }

    void fork(Int id, Mask active) {
        for_each_lane(active, [&](int lane) { urgency_.push_back(urgency_[id[lane]]); });
    }

    Plan plan(const Path& path, const Interaction& site, const LobeStack& lobes) const;

    /// Moves a point's guess towards the clusters that have lit its cell.
    void improve(LightSet::Shares& shares, Int cell) const;

    /// The density of a bounce, from that which the lobes alone give it.
    Float pdf(const Plan& plan, const Vec3& to_light, Float lobes_pdf) const {
        if (none(plan.guided_share > 0)) return lobes_pdf;
        return mix(lobes_pdf, map_pdf(plan, DirectionMap::place_of(to_light)), plan.guided_share);
    }

    /// One sample of the lobes and the map together (Veach's balance heuristic). `notes` takes what
    /// the logbook needs.
    BsdfSample sample(const Plan& plan, const LobeStack& lobes, Vec3 u,
                      Logbook::Bounces& notes) const;

    // These return the entry that a ray is to carry.
    Int note(const Plan& plan, const Path& path, Logbook::Bounces notes, Float rate, Mask active);
    Int note(const Plan& plan, const Path& path, const LightSet::Choice& light, const Rgb& arriving,
             Float rate, Mask active);

    void credit(const Path& path, const Rgb& light, Mask active) {
        if (is_logging_) logbook_.credit_bounce(path.cause, mean(light), active);
    }
    void credit(const ShadowRay& shadow, Mask active) {
        if (is_logging_) logbook_.credit_shadow(shadow.entry, mean(shadow.light), active);
    }

private:
    Float map_pdf(const Plan& plan, const DirectionMap::Place& place) const {
        return DirectionMap::pdf(knowledge_.directions.data(), plan.cell, place);
    }

    const Knowledge& knowledge_;
    Window crop_;
    Logbook logbook_;
    std::vector<float> urgency_;  // By path.
    bool is_logging_ = false;
};

}  // namespace scrim
