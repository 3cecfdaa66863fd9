#pragma once

#include "core/runtime/diagnostics.h"
#include "scrim/scene_description.h"

namespace scrim {

/// The XML files under `folder` that are meant to be rendered, sorted and relative to it. Left out
/// are parts of scenes, which have no sensor or are included by another, and files that are not
/// scenes at all. A file too broken to tell is listed, so that it fails. Linked folders are
/// followed, and each folder is searched once. Throws InputError.
std::vector<std::string> find_scenes(const std::string& folder, const LoadOptions& options,
                                     Diagnostics& diagnostics);

}  // namespace scrim
