#pragma once

#include "core/plugin/parameters.h"

namespace scrim {

/// Every plug-in, in the order of the reference.
const PluginList& all_plugins();

/// Null if there is none.
const Plugin* find_plugin(std::string_view tag, std::string_view type);

/// What the plug-in asks for, which is its schema.
std::vector<ParameterDoc> parameters_of(const Plugin& plugin);

/// Every parameter that is accepted and ignored, as a table in Markdown.
std::string ignored_reference();

}  // namespace scrim
