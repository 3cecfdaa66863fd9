#pragma once

#include "core/plugin/plugin.h"

namespace scrim {

/// Every plug-in, in the order of the reference.
const PluginList& all_plugins();

/// Null if there is none.
const Plugin* find_plugin(std::string_view tag, std::string_view type);

}  // namespace scrim
