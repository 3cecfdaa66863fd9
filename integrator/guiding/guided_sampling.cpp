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

void GuidedSampling::begin_unit(const WorkUnit& unit) {
    is_training_ = unit.pass().is_training;
    for (int id = 0; id < unit.path_count(); ++id)
        pixel_importance_.set(id, field_.pixel_importance[unit.pixel_in(crop_, id)]);
}

SamplingDecision GuidedSampling::decide(const ScatteringVertex& vertex) {
    const auto& [path, site, lobes, traits, is_sheet] = vertex;
    if (any(site.hit.shape < 0)) {
        vertex_ = {};
        return {};
    }
    const Vec3& normal = site.surface.normal;
    vertex_.slot = field_.spatial_hash.slot_of(site.surface.position,
                                               normal * -sign(dot(normal, path.ray.direction)));
    vertex_.cell = gather(field_.cell_of_slot.data(), vertex_.slot);
    const auto estimate = gather_record<CellEstimate>(field_.estimates.data(), vertex_.cell);
    const Float albedo = lobes.total_albedo();
    vertex_.diffuse_fraction = where(albedo > 0, lobes.diffuse_albedo() / albedo);
    vertex_.guiding_probability = estimate.guiding_probability * vertex_.diffuse_fraction;
    vertex_.throughput = abs(mean(path.throughput)) * min(albedo, 1) * square(path.eta);

    const Float pixel_importance = pixel_importance_[path.id];
    const Float path_importance = vertex_.throughput * pixel_importance;
    const Float fewest = select(path.scatterings == 0, 1.F, least_survival);
    const Float most = select((vertex_.diffuse_fraction > 0) & (path.depth < 8),
                              min(floor(largest_split_factor / path.split_factor), most_splits), 1);
    const Float splits = min(floor(split_caution * path_importance * estimate.deviation), most);
    const Float survival = clamp(path_importance * estimate.rms_radiance, fewest, 1);
    return {.region = vertex_.cell,
            .bounces = select(estimate.rms_radiance < 0, -1, max(splits, survival)),
            .shadow_rate = field_.skips_shadow_rays
                               ? shadow_caution * pixel_importance * estimate.visibility
                               : 0};
}

void GuidedSampling::adjust(LightSet::ClusterProbabilities& clusters, Int region) const {
    const auto learnt =
        gather_record<LightSet::ClusterProbabilities>(field_.cluster_probabilities.data(), region);
    Float left = 1;
    for (const Float probability : learnt) left -= probability;
    for (size_t cluster = 0; cluster < clusters.size(); ++cluster)
        clusters[cluster] = learnt[cluster] + left * clusters[cluster];
}

BsdfSample GuidedSampling::sample(const LobeStack& lobes, const Vec3& u) {
    const Float probability = vertex_.guiding_probability;
    const Mask is_guided = u.x < probability;
    const Float stretched =
        select(is_guided, u.x / probability, (u.x - probability) / (1 - probability));
    const Vec3 reused{min(stretched, almost_one), u.y, u.z};
    const Vec3 guided =
        any(is_guided) ? DirectionalQuadtree::sample(field_.directions.data(),
                                                     where(is_guided, vertex_.cell), reused.xy())
                       : Vec3(0, 0, 1);
    BsdfSample bounce = lobes.sample(reused, is_guided, guided);
    if (!is_training_ && none(probability > 0)) return bounce;

    const DirectionalQuadtree::Bin bin = DirectionalQuadtree::bin_of(bounce.to_light);
    const Float guide_pdf = quadtree_pdf(bin);
    const Mask is_non_delta = bounce.pdf > 0;
    const Float mixed_pdf = where(is_non_delta, mix(bounce.pdf, guide_pdf, probability));
    direction_ = {bin.index, bounce.pdf, select(vertex_.cell > 0, guide_pdf, -1), mixed_pdf};
    bounce.weight *= select(is_non_delta, bounce.pdf / mixed_pdf, 1 / (1 - probability));
    bounce.pdf = mixed_pdf;
    return bounce;
}

Float GuidedSampling::pdf(const Vec3& to_light, Float bsdf_pdf) const {
    if (none(vertex_.guiding_probability > 0)) return bsdf_pdf;
    return mix(bsdf_pdf, quadtree_pdf(DirectionalQuadtree::bin_of(to_light)),
               vertex_.guiding_probability);
}

}  // namespace scrim
