#pragma once

#include "scene/compile/loader.h"

namespace scrim {

/// What must not bleed from a plate's pixels onto the stand-ins beside it.
enum class Blemish { removed, removed_or_lamp };

/// The render camera's plate, with those pixels and their neighbours painted over from around them.
/// Nothing if it shows none.
std::optional<Plate> retouched(const Plate& plate, Blemish blemish, const Shot& shot);

}  // namespace scrim
