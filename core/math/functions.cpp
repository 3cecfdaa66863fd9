// xsimd's headers cost seconds in every file that includes them, so only this one does.
#include "core/math/functions.h"

#include <xsimd/xsimd.hpp>

namespace scrim {
namespace {

using Batch = xsimd::make_sized_batch_t<float, lane_count>;

Batch to_batch(Float x) { return std::bit_cast<Batch>(x); }
Float from_batch(Batch x) { return std::bit_cast<Float>(x); }

}  // namespace

Float exp(Float x) { return from_batch(xsimd::exp(to_batch(x))); }
Float log(Float x) { return from_batch(xsimd::log(to_batch(x))); }
Float erf(Float x) { return from_batch(xsimd::erf(to_batch(x))); }
Float acos(Float x) { return from_batch(xsimd::acos(to_batch(clamp(x, -1, 1)))); }

// xsimd's own atan2 gives NaN at the origin and takes the wrong side for y = 0, x < 0.
Float atan2(Float y, Float x) {
    const Float ratio = min(abs(x), abs(y)) / max(max(abs(x), abs(y)), 1e-37F);
    const Float octant = from_batch(xsimd::atan(to_batch(ratio)));
    const Float quadrant = select(abs(y) > abs(x), pi / 2 - octant, octant);
    return sign(y) * select(x < 0, pi - quadrant, quadrant);
}

// Giles 2010, "Approximating the erfinv function", in single precision.
Float inverse_erf(Float x) {
    const Float w = -log(max((1 - x) * (1 + x), 1e-7F));
    const Float centre = polynomial(w - 2.5F, 1.50140941F, 0.246640727F, -0.00417768164F,
                                    -0.00125372503F, 0.00021858087F, -4.39150654e-06F,
                                    -3.5233877e-06F, 3.43273939e-07F, 2.81022636e-08F);
    const Float tail = polynomial(sqrt(w) - 3, 2.83297682F, 1.00167406F, 0.00943887047F,
                                  -0.0076224613F, 0.00573950773F, -0.00367342844F, 0.00134934322F,
                                  0.000100950558F, -0.000200214257F);
    return x * select(w < 5, centre, tail);
}

}  // namespace scrim
