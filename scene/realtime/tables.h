#pragma once

#include "core/math/table.h"

namespace scrim {

/// The albedos that a real-time `kulla_conty` looks up. Roughness is the root of alpha, and every
/// axis is even from 0 to 1.
struct RealTimeTables {
    static constexpr int side = 32;

    Table<2> facet_albedo;    // E, by roughness and view cosine.
    Table<3> reflected;       // E', by those and f0.
    Table<2> mean_reflected;  // Its mean over views, by roughness and f0.

    /// Rounded to 8 bits, as an engine has them.
    static const RealTimeTables& get();
};

/// 1 - E and 1 - E' at `count` even steps of the root of the cosine, without that rounding.
std::vector<float> lost_by_cosine(float roughness, int count);
std::vector<float> passed_by_cosine(float roughness, float f0, int count);

}  // namespace scrim
