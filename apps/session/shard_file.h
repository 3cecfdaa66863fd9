// A shard is a float EXR that is black outside its blocks, and says in its header what it is part
// of.
#pragma once

#include "integrator/frame/render.h"
#include "scrim/merge.h"
#include "scrim/render_settings.h"

namespace scrim {

/// From `whole`, which is what `develop_all` gave. All shards of a frame have one `fingerprint`.
Image shard_image(Image whole, const Film& film, const OutputSettings& output, const Shard& shard,
                  const std::string& fingerprint, bool is_finished);

bool is_shard(const Image& image);

/// As `merge_shards`, with the fingerprint that they share.
std::pair<MergedFrame, std::string> join_shards(const std::vector<std::string>& paths);

}  // namespace scrim
