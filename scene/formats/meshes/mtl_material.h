#pragma once

#include "bsdf/material.h"
#include "core/plugin/parameters.h"
#include "scene/formats/meshes/mtl_file.h"

namespace scrim {

/// The nearest of Scrim's materials, which is the one that Mitsuba 0.6 chose wherever that had a
/// choice. What it leaves out gets a warning. Images are looked for beside the library, and then in
/// `folders`. Throws InputError.
MaterialPtr make_mtl_material(const Parameters& in, MtlEntry entry, const Folders& folders);

}  // namespace scrim
