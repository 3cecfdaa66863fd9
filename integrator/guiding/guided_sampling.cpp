#include "integrator/guiding/guided_sampling.h"

namespace scrim {

namespace {

// Tuned in the benchmark. The estimates are noisy, so choices stay nearer to one ray than they say.
constexpr float shadow_caution = 1.5F, mirror_caution = 1.3F, join_caution = 0.8F;
constexpr float split_caution = 0.7F, light_caution = 0.9F;
constexpr float least_survival = 0.25F;
constexpr float most_splits = 4, most_light_samples = 8;

// They bound the time that one sample can take.
constexpr float largest_split_factor = 12;
constexpr int deepest_split = 16;

/// A batch takes as long to shade for one lane as for all, so its lanes take the same number.
int light_samples_for(Float wishes) {
    float squares = 0;
    for (int lane = 0; lane < lane_count; ++lane) squares += square(wishes[lane]);
    const float wish = std::sqrt(squares / lane_count);
    return wish >= 2 ? int(std::bit_floor(unsigned(std::min(wish, most_light_samples)))) : 1;
}

}  // namespace

GuidedSampling::GuidedSampling(const GuidingField& field, const Shot& shot, PathColumns& columns)
    : field_(field),
      settings_(shot.settings),
      crop_(shot.sensor.film.crop),
      // A batch samples each of the lights that its lanes pick, so more lights make it slower.
      light_sample_worth_(
          light_caution /
          std::sqrt(1 + 0.4F * float(std::clamp(shot.scene.lights().size() - 1, 0, 7)))),
      pixel_importance_(columns, 0) {}

void GuidedSampling::begin_unit(const WorkUnit& unit) {
    is_training_ = unit.pass().is_training;
    for (int id = 0; id < unit.path_count(); ++id)
        pixel_importance_.set(id, field_.pixel_importance[unit.pixel_in(crop_, id)]);
}

SamplingDecision GuidedSampling::decide(const ScatteringVertex& vertex) {
    const auto& [path, site, lobes, traits, is_sheet] = vertex;
    const bool is_in_medium = any(site.hit.shape < 0);
    const Vec3& normal = site.surface.normal;
    vertex_.normal = is_in_medium || traits.is_hair
                         ? Vec3(0, 0, 0)
                         : normal * -sign(dot(normal, path.ray.direction));
    // Hair scatters light onwards, so what it sends back depends on the way that the ray came.
    vertex_.slot = field_.spatial_hash.slot_of(
        site.surface.position, traits.is_hair ? path.ray.direction : vertex_.normal);
    vertex_.is_learnt = (path.depth < deepest_learnt_in_medium) | !is_in_medium;
    vertex_.cell = where(vertex_.is_learnt, gather(field_.cell_of_slot.data(), vertex_.slot));
    const auto estimate = gather_record<CellEstimate>(field_.estimates.data(), vertex_.cell);
    const Float albedo = lobes.total_albedo();
    vertex_.diffuse_fraction = where(
        albedo > 0, (traits.is_hair ? lobes.non_delta_albedo() : lobes.diffuse_albedo()) / albedo);
    vertex_.guiding_probability =
        field_.guides ? estimate.guiding_probability * vertex_.diffuse_fraction : 0;
    vertex_.throughput = abs(mean(path.throughput)) * min(albedo, 1) * square(path.eta);

    const Float pixel_importance = pixel_importance_[path.id];
    const Float path_importance = vertex_.throughput * pixel_importance;
    const Float fewest = select(path.scatterings == 0, 1.F, least_survival);
    const Float most = select((vertex_.diffuse_fraction > 0) & (path.depth < deepest_split),
                              min(floor(largest_split_factor / path.split_factor), most_splits), 1);
    const Float splits = min(floor(split_caution * path_importance * estimate.deviation), most);
    const Float survival = clamp(path_importance * estimate.rms_radiance, fewest, 1);
    const Float wish = light_sample_worth_ * path_importance * estimate.light_deviation *
                       lobes.non_delta_albedo() / albedo;
    vertex_.light_samples = is_in_medium ? 1 : light_samples_for(where(wish > 0, min(wish, 12)));
    const auto rate_of = [&](Technique technique, Float rate) {
        return settings_.uses(technique) ? pixel_importance * rate : 0;
    };
    return {
        .region = vertex_.cell,
        .bounces = select(estimate.rms_radiance < 0, -1, max(splits, survival)),
        .light_samples = vertex_.light_samples,
        .shadow_rate = rate_of(Technique::shadow_roulette, shadow_caution * estimate.visibility),
        .mirror_rate = rate_of(Technique::mirrors, mirror_caution * estimate.mirror_visibility),
        .join_rate = rate_of(Technique::shadow_roulette, join_caution)};
}

LightSample GuidedSampling::sample_light(const LightSet& lights, const LightSet::Pick& pick,
                                         const Vec3& from, Float time, Mask active) {
    const Portals& portals = field_.portals;
    const Mask is_sky = active & (pick.index == lights.environment_index()) & !portals.empty();
    portal_.way = -1;
    if (none(is_sky)) return lights.sample(pick, from, time, active);

    const Portals::Shares shares = portal_shares(from, vertex_.cell);
    portal_ = portals.pick(shares, pick.u.x);
    portal_.way = select(is_sky, portal_.way, -1);
    LightSet::Pick rest = pick;
    rest.u.x = select(is_sky, portal_.remainder, pick.u.x);
    const Mask is_through_portal = portal_.way > 0;
    rest.u =
        select(is_through_portal, Vec3(0.5F, 0.5F, 0.5F), rest.u);  // Spares them a cache miss.
    const LightSample own = lights.sample(rest, from, time, active & ~is_through_portal);

    Vec3 direction = own.to_light;
    LightValue sky{own.weight * own.pdf, own.pdf / pick.probability};
    if (any(is_through_portal)) {
        direction =
            select(is_through_portal,
                   portals.sample(portal_.way, from, {portal_.remainder, pick.u.y}), direction);
        sky = select(is_through_portal, lights.environment()->seen_along(direction), sky);
    }
    const Float pdf = portals.pdf(shares, from, direction, sky.pdf) * pick.probability;
    return select(is_sky, distant_sample(from, direction, where(pdf > 0, sky.radiance / pdf), pdf),
                  own);
}

Float GuidedSampling::environment_pdf(const Ray& ray, Float own_pdf, Int region) const {
    if (field_.portals.empty()) return own_pdf;
    return field_.portals.pdf(portal_shares(ray.origin, region), ray.origin, ray.direction,
                              own_pdf);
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
    direction_.bsdf_pdf = bounce.pdf;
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
