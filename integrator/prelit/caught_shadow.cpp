#include "integrator/prelit/caught_shadow.h"

#include "integrator/aov/aov_layout.h"
#include "integrator/film/film.h"
#include "integrator/prelit/catcher_state.h"

namespace scrim {

CaughtShadow::CaughtShadow(const Film& film, size_t pixel, const Rgbf& light, float alpha) {
    const int first = film.layout().catcher;
    const float coverage = film.mean_of(pixel, first + int(CatcherChannel::coverage));
    const Rgbf unshadowed = film.mean_color_of(pixel, first + int(CatcherChannel::unshadowed));
    const Rgbf kept = film.mean_color_of(pixel, first + int(CatcherChannel::kept));

    // Alpha takes the deepest channel's shadow, and colour gives the others theirs back. A PNG
    // holds no colour above its alpha, so light on the catcher covers it too.
    const Rgbf shares = per_channel(
        [&](float all, float left, float added) {
            const float lit = all > 1e-3F * max_channel(unshadowed) ? left / all : 1;
            return all < coverage && added > 0
                       ? std::min(lit, (alpha - left - added) / (coverage - all))
                       : lit;
        },
        unshadowed, kept, light);
    const float share = std::clamp(min_channel(shares), 0.F, 1.F);
    tint = kept - unshadowed * share;
    transparency = coverage * share;
}

}  // namespace scrim
