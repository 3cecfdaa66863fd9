// What docs/parameters.md says, for programs that build scenes from untyped values.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "scrim/export.h"

namespace scrim {

/// Every pair of a kind and a type that a node can have, such as "bsdf" and "diffuse".
SCRIM_API std::vector<std::pair<std::string, std::string>> node_types();

/// What each parameter takes, as the reference words it: "colour or texture", for one.
/// Empty for an unknown type.
SCRIM_API std::map<std::string, std::string> parameter_kinds(const std::string& kind,
                                                             const std::string& type);

}  // namespace scrim
