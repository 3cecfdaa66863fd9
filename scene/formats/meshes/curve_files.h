#pragma once

#include <optional>
#include <string>

#include "core/geometry/curves.h"
#include "core/runtime/diagnostics.h"

namespace scrim {

/// Reads any of these, by what the file starts with. Throws InputError.
/// - Text: `x y z` and perhaps a radius on each line, and a blank line between strands.
/// - Mitsuba 0.x's binary hair.
/// - Cem Yuksel's .hair, without its colours and transparencies.
/// `radius` is for points that the file gives none. `remarks` hears of what is left out.
std::vector<std::vector<Curves::Point>> read_strands(const std::string& path,
                                                     std::optional<float> radius,
                                                     Diagnostics* remarks = nullptr);

}  // namespace scrim
