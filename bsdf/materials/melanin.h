// The two pigments of hair.
#pragma once

#include "core/color/rgb.h"

namespace scrim {

/// The absorption per radius at these concentrations, by the spectra of d'Eon et al. (2011).
inline Rgb melanin_absorption(Float eumelanin, Float pheomelanin) {
    return Rgb(0.419F, 0.697F, 1.37F) * eumelanin + Rgb(0.187F, 0.4F, 1.05F) * pheomelanin;
}

}  // namespace scrim
