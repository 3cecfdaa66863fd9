#pragma once

#include "core/image/color_config.h"
#include "scene/realtime/bake.h"

namespace scrim {

/// How well each basis fits, as report.json and report.html.
void write_bake_report(const std::string& folder, const Bake& baked, const ColorConfig& config);

}  // namespace scrim
