#include "integrator/guiding/training_observer.h"

namespace scrim {

TrainingObserver::TrainingObserver(const WorkUnit& unit, const GuidedSampling& sampling,
                                   PathColumns& columns, TrainingLog& log, bool seeks_portals)
    : sampling_(sampling), log_(log), seeks_portals_(seeks_portals), parent_(columns, 0) {
    log.reset(unit);
    for (int first = 0; first < unit.path_count(); first += lane_count)
        parent_.set_from(first, -1 - (lane_index() + first));
}

void TrainingObserver::on_vertex(const Path& path, VertexKind kind, const Vec3& /*position*/,
                                 const Int& /*shape*/, Mask active) {
    constexpr float walk_work = 3;  // In vertices.
    if (kind == VertexKind::subsurface_exit) log_.add_work(parent_[path.id], walk_work, active);
    if (kind == VertexKind::miss && seeks_portals_)
        log_.add_escapes(path.whole_ray(), active & (path.bounce_pdf > 0));
}

void TrainingObserver::on_emission(const Contribution& contribution, Mask active) {
    log_.add_emission(parent_[contribution.path.id], mean(contribution.radiance), active);
}

void TrainingObserver::on_shadow_ray(const ShadowRay& shadow, const LightSet::Pick& light,
                                     Float probability, Mask active) {
    const GuidedSampling::Vertex& vertex = sampling_.vertex();
    const Portals::Pick& portal = sampling_.portal();
    const TrainingLog::ShadowBatch shadows{
        .slot = select(active, vertex.slot, -1),
        .cluster = light.cluster,
        .portal = portal.way,
        .unshadowed = mean(shadow.light),
        .throughput = vertex.throughput,
        .cluster_probability = light.cluster_probability,
        .portal_probability = portal.probability,
        .rate = probability * select(light.cluster < 0, Float(1), float(vertex.light_samples))};
    const Int entries = log_.add(shadows, parent_[shadow.id]);
    SCRIM_ASSERT(shadow.pending[0] == 0 || entries[0] == first_pending_ + shadow.pending[0]);
    first_pending_ = entries[0] - shadow.pending[0];
}

void TrainingObserver::on_shadow_arrival(const ShadowRay& shadow, Mask active) {
    log_.add_direct_light(first_pending_ + shadow.pending, mean(shadow.light), active);
}

void TrainingObserver::on_bounce(const Path& path, Float rate, Mask active) {
    const GuidedSampling::Vertex& vertex = sampling_.vertex();
    const GuidedSampling::Direction& direction = sampling_.direction();
    if (none(active &= vertex.is_learnt)) return;
    if (seeks_portals_ && any(squared_length(vertex.normal) > 0))
        log_.add_normal(lane_of(vertex.normal, 0));
    const TrainingLog::BounceBatch bounces{.slot = select(active, vertex.slot, -1),
                                           .bin = direction.bin,
                                           .throughput = vertex.throughput,
                                           .rate = rate,
                                           .bsdf_pdf = direction.bsdf_pdf,
                                           .guide_pdf = direction.guide_pdf,
                                           .diffuse_fraction = vertex.diffuse_fraction,
                                           .pdf = direction.pdf};
    parent_.set(path.id, log_.add(bounces, parent_[path.id]), active);
}

}  // namespace scrim
