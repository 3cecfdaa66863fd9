#pragma once

#include "integrator/prelit/two_worlds.h"

namespace scrim {

/// Shadow catchers, by differential rendering (Debevec 1998). The photographed world is rendered
/// and not read from a plate: it holds the catchers and the lights.
///
/// Light that reaches a catcher by way of any other shape goes to the beauty as it is, so AOVs,
/// guiding and light paths need know nothing of this. The rest is summed for each world, and the
/// ratio of the two sums is the shadow.
class CatcherHitHandler final : public TwoWorldsHandler {
public:
    CatcherHitHandler(const Scene& scene, PathLoop& loop, PathColumns& columns, FilmWriter& film);

    Int worlds_of(const Path& path, Mask active) const override;
    Mask after_trace(const Path& traced, Int worlds, const Hit& hit, Mask active) override;
    Mask on_miss(const Path& /*path*/, Mask active) override { return active; }
    Mask on_hit(const Material& material, const Path& path, const Interaction& site,
                Mask active) override;
    Int shadow_ray_mask(const Path& path, Int light, Int sets) const override;

private:
    const Scene& scene_;
    PathLoop& loop_;
    PathColumns& columns_;
    FilmWriter& film_;
    PathColumn<CatcherRouting>& routing_;
};

}  // namespace scrim
