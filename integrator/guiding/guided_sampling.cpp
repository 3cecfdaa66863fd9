#include "integrator/guiding/guided_sampling.h"

namespace scrim {

namespace {

// Tuned in the benchmark. The estimates are noisy, so choices stay nearer to one ray than they say.
constexpr float shadow_caution = 1.3F;
constexpr float split_caution = 0.7F;
constexpr float least_survival = 0.2F;
constexpr float most_splits = 4;

/// It bounds the time that one sample can take.
constexpr float largest_split_factor = 6;

}  // namespace

void GuidedSampling::reset(const WorkUnit& unit) {
    is_logging_ = unit.pass().is_training;
    if (is_logging_) log_.reset(unit);
    pixel_importance_.resize(unit.path_count() + lane_count);
    for (int id = 0; id < unit.path_count(); ++id)
        pixel_importance_[id] = field_.pixel_importance[unit.pixel_in(crop_, id)];
}

Plan GuidedSampling::plan(const Path& path, const Interaction& site, const LobeStack& lobes) const {
    const Vec3& normal = site.surface.normal;
    Plan plan{.slot = field_.spatial_hash.slot_of(site.surface.position,
                                                  normal * -sign(dot(normal, path.ray.direction)))};
    plan.cell = gather(field_.cell_of_slot.data(), plan.slot);
    const auto estimate = gather_record<CellEstimate>(field_.estimates.data(), plan.cell);
    const Float albedo = lobes.total_albedo();
    plan.diffuse_fraction = where(albedo > 0, lobes.diffuse_albedo() / albedo);
    plan.guiding_probability = estimate.guiding_probability * plan.diffuse_fraction;
    plan.throughput = abs(mean(path.throughput)) * min(albedo, 1) * square(path.eta);

    const Float pixel_importance = gather(pixel_importance_.data(), path.id);
    if (field_.skips_shadow_rays)
        plan.shadow_rate = shadow_caution * pixel_importance * estimate.visibility;
    const Float path_importance = plan.throughput * pixel_importance;
    const Float fewest = select(path.scatterings == 0, 1.F, least_survival);
    const Float most = select((plan.diffuse_fraction > 0) & (path.depth < 8),
                              min(floor(largest_split_factor / path.split_factor), most_splits), 1);
    const Float splits = min(floor(split_caution * path_importance * estimate.deviation), most);
    plan.bounces = select(estimate.rms_radiance < 0, -1,
                          max(splits, clamp(path_importance * estimate.rms_radiance, fewest, 1)));
    return plan;
}

void GuidedSampling::improve(LightSet::Shares& probabilities, Int cell) const {
    const auto learnt = gather_record<LightSet::Shares>(field_.cluster_probabilities.data(), cell);
    Float left = 1;
    for (const Float probability : learnt) left -= probability;
    for (size_t cluster = 0; cluster < probabilities.size(); ++cluster)
        probabilities[cluster] = learnt[cluster] + left * probabilities[cluster];
}

BsdfSample GuidedSampling::sample(const Plan& plan, const LobeStack& lobes, Vec3 u,
                                  TrainingLog::BounceBatch& notes) const {
    const Float probability = plan.guiding_probability;
    const Mask is_guided = u.x < probability;
    u.x = min(select(is_guided, u.x / probability, (u.x - probability) / (1 - probability)),
              almost_one);
    const Vec3 guided = any(is_guided)
                            ? DirectionalQuadtree::sample(field_.directions.data(),
                                                          where(is_guided, plan.cell), u.xy())
                            : Vec3(0, 0, 1);
    BsdfSample bounce = lobes.sample(u, is_guided, guided);
    if (!is_logging_ && none(probability > 0)) return bounce;

    const DirectionalQuadtree::Bin bin = DirectionalQuadtree::bin_of(bounce.to_light);
    const Float guide_pdf = quadtree_pdf(plan, bin);
    const Mask is_non_delta = bounce.pdf > 0;
    const Float pdf = where(is_non_delta, mix(bounce.pdf, guide_pdf, probability));
    notes = {.bin = bin.index,
             .bsdf_pdf = bounce.pdf,
             .guide_pdf = select(plan.cell > 0, guide_pdf, -1),
             .pdf = pdf};
    bounce.weight *= select(is_non_delta, bounce.pdf / pdf, 1 / (1 - probability));
    bounce.pdf = pdf;
    return bounce;
}

Int GuidedSampling::note(const Plan& plan, const Path& path, TrainingLog::BounceBatch notes,
                         Float rate, Mask active) {
    active &= plan.slot >= 0;
    if (!is_logging_ || none(active)) return path.parent;
    notes.slot = select(active, plan.slot, -1);
    notes.throughput = plan.throughput;
    notes.rate = rate;
    notes.diffuse_fraction = plan.diffuse_fraction;
    return log_.add(notes, path.parent);
}

Int GuidedSampling::note(const Plan& plan, const Path& path, const LightSet::Choice& light,
                         const Rgb& arriving, Float rate, Mask active) {
    if (!is_logging_ || none(active)) return -1;
    // In a medium there is no slot, but the light must still be passed back.
    return log_.add(TrainingLog::ShadowBatch{select(active, max(plan.slot, 0), -1), light.cluster,
                                             mean(arriving), light.cluster_share, rate},
                    path.parent);
}

}  // namespace scrim
