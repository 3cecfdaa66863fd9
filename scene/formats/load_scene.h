#pragma once

#include "core/runtime/diagnostics.h"
#include "scrim/scene_description.h"

namespace scrim {

void warn_about_unused(const LoadOptions& options, const std::set<std::string>& used_variables,
                       const Location& where, Diagnostics& diagnostics);

}  // namespace scrim
