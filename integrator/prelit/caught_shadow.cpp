#include "integrator/prelit/caught_shadow.h"

#include "integrator/aov/aov_layout.h"
#include "integrator/film/film.h"
#include "integrator/prelit/catcher_state.h"

namespace scrim {

CaughtShadow::CaughtShadow(const Film& film, size_t pixel) {
    const int first = film.layout().catcher;
    const float coverage = film.mean_of(pixel, first + int(CatcherChannel::coverage));
    const Rgbf unshadowed = film.mean_color_of(pixel, first + int(CatcherChannel::unshadowed));
    const Rgbf kept = film.mean_color_of(pixel, first + int(CatcherChannel::kept));

    // Alpha takes the deepest channel's shadow, and colour gives the others theirs back.
    const Rgbf shares = per_channel(
        [&](float all, float left) {
            return all > 1e-3F * max_channel(unshadowed) ? left / all : 1;
        },
        unshadowed, kept);
    const float share = std::clamp(min_channel(shares), 0.F, 1.F);
    tint = kept - unshadowed * share;
    transparency = coverage * share;
    if (coverage > 1e-3F) floor = unshadowed / coverage;
}

}  // namespace scrim
