// DirectDraw surfaces with the DX10 header, which game engines load.
#pragma once

#include <span>
#include <string>

#include "core/color/rgb.h"

namespace scrim {

/// A square whose side is a multiple of 4, in BC6H_UF16.
std::string encode_bc6h(std::span<const Rgbf> texels, int side);

/// Its blocks follow by cube, then face, then mip.
std::string dds_cube_header(int side, int mips, int cubes);

/// R8_UNORM. A depth above 1 makes it a volume.
std::string dds_table(std::span<const float> values, int width, int height, int depth);

}  // namespace scrim
