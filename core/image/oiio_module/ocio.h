#pragma once

#include "core/image/oiio_module/interface.h"

namespace scrim {

std::unique_ptr<OcioConfig> open_ocio_config(const std::string& path);

}  // namespace scrim
