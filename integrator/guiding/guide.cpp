#include "integrator/guiding/guide.h"

namespace scrim {

namespace {

// Tuned in the benchmark. The estimates are noisy, so choices stay nearer to one ray than they say.
constexpr float shadow_caution = 1.3F;
constexpr float split_caution = 0.7F;
constexpr float least_survival = 0.2F;
constexpr float most_splits = 4;

/// It bounds the time that one sample can take.
constexpr float largest_crowd = 6;

}  // namespace

void Guide::reset(const WorkUnit& unit) {
    is_logging_ = unit.pass().is_lesson;
    if (is_logging_) logbook_.reset(unit);
    urgency_.resize(unit.path_count() + lane_count);
    for (int id = 0; id < unit.path_count(); ++id)
        urgency_[id] = knowledge_.urgency[unit.pixel_in(crop_, id)];
}

Plan Guide::plan(const Path& path, const Interaction& site, const LobeStack& lobes) const {
    const Vec3& normal = site.surface.normal;
    Plan plan{.slot = knowledge_.grid.slot_of(site.surface.position,
                                              normal * -sign(dot(normal, path.ray.direction)))};
    plan.cell = gather(knowledge_.cell_of_slot.data(), plan.slot);
    const auto advice = gather_record<Advice>(knowledge_.advice.data(), plan.cell);
    const Float albedo = lobes.total_albedo();
    plan.matte_share = where(albedo > 0, lobes.matte_albedo() / albedo);
    plan.guided_share = advice.guided_share * plan.matte_share;
    plan.throughput = abs(mean(path.throughput)) * min(albedo, 1) * square(path.eta);

    const Float urgency = gather(urgency_.data(), path.id);
    if (knowledge_.skips_shadow_rays)
        plan.shadow_rate = shadow_caution * urgency * advice.visibility;
    const Float stake = plan.throughput * urgency;
    const Float fewest = select(path.scatterings == 0, 1.F, least_survival);
    const Float most = select((plan.matte_share > 0) & (path.depth < 8),
                              min(floor(largest_crowd / path.crowd), most_splits), 1);
    const Float splits = min(floor(split_caution * stake * advice.spread), most);
    plan.bounces =
        select(advice.worth < 0, -1, max(splits, clamp(stake * advice.worth, fewest, 1)));
    return plan;
}

void Guide::improve(LightSet::Shares& shares, Int cell) const {
    const auto learnt = gather_record<LightSet::Shares>(knowledge_.light_shares.data(), cell);
    Float left = 1;
    for (const Float share : learnt) left -= share;
    for (size_t cluster = 0; cluster < shares.size(); ++cluster)
        shares[cluster] = learnt[cluster] + left * shares[cluster];
}

BsdfSample Guide::sample(const Plan& plan, const LobeStack& lobes, Vec3 u,
                         Logbook::Bounces& notes) const {
    const Float share = plan.guided_share;
    const Mask is_guided = u.x < share;
    u.x = min(select(is_guided, u.x / share, (u.x - share) / (1 - share)), almost_one);
    const Vec3 guided = any(is_guided) ? DirectionMap::sample(knowledge_.directions.data(),
                                                              where(is_guided, plan.cell), u.xy())
                                       : Vec3(0, 0, 1);
    BsdfSample bounce = lobes.sample(u, is_guided, guided);
    if (!is_logging_ && none(share > 0)) return bounce;

    const DirectionMap::Place place = DirectionMap::place_of(bounce.to_light);
    const Float guide_pdf = map_pdf(plan, place);
    const Mask is_spread = bounce.pdf > 0;
    const Float pdf = where(is_spread, mix(bounce.pdf, guide_pdf, share));
    notes = {.bin = place.bin,
             .lobes_pdf = bounce.pdf,
             .guide_pdf = select(plan.cell > 0, guide_pdf, -1),
             .pdf = pdf};
    bounce.weight *= select(is_spread, bounce.pdf / pdf, 1 / (1 - share));
    bounce.pdf = pdf;
    return bounce;
}

Int Guide::note(const Plan& plan, const Path& path, Logbook::Bounces notes, Float rate,
                Mask active) {
    active &= plan.slot >= 0;
    if (!is_logging_ || none(active)) return path.cause;
    notes.slot = select(active, plan.slot, -1);
    notes.throughput = plan.throughput;
    notes.rate = rate;
    notes.matte_share = plan.matte_share;
    return logbook_.add(notes, path.cause);
}

Int Guide::note(const Plan& plan, const Path& path, const LightSet::Choice& light,
                const Rgb& arriving, Float rate, Mask active) {
    if (!is_logging_ || none(active)) return -1;
    // In a medium there is no slot, but the light must still be passed back.
    return logbook_.add(Logbook::Shadows{select(active, max(plan.slot, 0), -1), light.cluster,
                                         mean(arriving), light.cluster_share, rate},
                        path.cause);
}

}  // namespace scrim
