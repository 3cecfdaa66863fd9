#include "bsdf/textures/uv_map.h"

namespace scrim {

UvMap::UvMap(Parameters& in)
    : to_uv_(in.transform("to_uv", "Applied to the surface's uv before the look-up.")) {
    // Mitsuba 0.6 scaled first and then shifted. Mitsuba 3's upgrade does it the other way round.
    const float both = in.number("uvscale", 1, any_number, "The default of `uscale` and `vscale`.");
    const Transform placement{
        .x = {in.number("uscale", both, any_number, "A factor on u."), 0, 0},
        .y = {0, in.number("vscale", both, any_number, "A factor on v."), 0},
        .origin = {in.number("uoffset", 0, any_number, "Added to u after scaling."),
                   in.number("voffset", 0, any_number, "Added to v after scaling."), 0}};
    to_uv_ = placement * to_uv_;
}

}  // namespace scrim
