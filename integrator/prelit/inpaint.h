#pragma once

#include "scene/shot.h"

namespace scrim {

/// What must not bleed from a plate's pixels onto the proxies beside it.
enum class Unwanted { removed, removed_or_light };

/// The render camera's plate, with those pixels and their neighbours painted over from around them.
/// Nothing if it shows none.
std::optional<Plate> inpainted(const Plate& plate, Unwanted unwanted, const Shot& shot);

}  // namespace scrim
