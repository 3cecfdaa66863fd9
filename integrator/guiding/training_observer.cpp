#include "integrator/guiding/training_observer.h"

namespace scrim {

TrainingObserver::TrainingObserver(const WorkUnit& unit, const GuidedSampling& sampling,
                                   PathColumns& columns, TrainingLog& log)
    : sampling_(sampling), log_(log), parent_(columns, 0) {
    log.reset(unit);
    for (int first = 0; first < unit.path_count(); first += lane_count)
        parent_.set_from(first, -1 - (lane_index() + first));
}

void TrainingObserver::on_emission(const Contribution& contribution, Mask active) {
    log_.add_emission(parent_[contribution.path.id], mean(contribution.radiance), active);
}

void TrainingObserver::on_shadow_ray(const ShadowRay& shadow, const LightSet::Choice& light,
                                     Float probability, Mask active) {
    // In a medium there is no slot, but the light must still be passed back.
    const Int slot = select(active, max(sampling_.vertex().slot, 0), -1);
    const Int entries = log_.add(TrainingLog::ShadowBatch{slot, light.cluster, mean(shadow.light),
                                                          light.cluster_probability, probability},
                                 parent_[shadow.id]);
    SCRIM_ASSERT(shadow.pending[0] == 0 || entries[0] == first_pending_ + shadow.pending[0]);
    first_pending_ = entries[0] - shadow.pending[0];
}

void TrainingObserver::on_shadow_arrival(const ShadowRay& shadow, Mask active) {
    log_.add_direct_light(first_pending_ + shadow.pending, mean(shadow.light), active);
}

void TrainingObserver::on_bounce(const Path& path, Float rate, Mask active) {
    const GuidedSampling::Vertex& vertex = sampling_.vertex();
    const GuidedSampling::Direction& direction = sampling_.direction();
    active &= vertex.slot >= 0;
    if (none(active)) return;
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
