#pragma once

#include "scrim/context.h"

namespace scrim {

/// Turns a latitude-longitude image into the tables, maps and fits of real-time lighting, and
/// writes them and a report to `folder`. Throws InputError or std::runtime_error.
SCRIM_API void bake_environment(const Context& context, const std::string& image,
                                const std::string& folder);

}  // namespace scrim
