// The surface shaders, each in terms of `openpbr`.
#pragma once

#include "scene/formats/materialx/translator.h"

namespace scrim::materialx {

/// What is not here keeps `openpbr`'s default. The values may be out of range.
struct OpenPbrInputs {
    std::map<std::string, Expression> values;
    std::map<std::string, bool> flags;
};

/// Nothing if Scrim does not know the shader.
std::optional<OpenPbrInputs> translate_surface(NodeInputs& in);

}  // namespace scrim::materialx
