#pragma once

#include <optional>

#include "bsdf/lobes/lobe_stack.h"

namespace scrim {

struct KullaContyFit {
    Frame frame;
    KullaContyControls controls;
};

/// The `kulla_conty` that reflects as these lobes do, which must have been made for a view along
/// the normal of `head_on`. Entries that are controls already are left out. Nothing if the rest are
/// black.
std::optional<KullaContyFit> nearest_kulla_conty(const LobeStack& lobes, const Frame& head_on);

}  // namespace scrim
