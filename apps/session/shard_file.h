// A shard is a float EXR that is black outside its blocks, and says in its header what it is part
// of.
#pragma once

#include "integrator/frame/render.h"

namespace scrim {

/// From I/N. Throws InputError.
FrameShard parse_shard(const std::string& text);

void write_shard(const std::string& path, const Film& film, const Shot& shot,
                 const FrameShard& shard, const std::string& fingerprint, bool is_finished);

bool is_shard(const Image& image);

struct MergedFrame {
    Image image;
    FilmSettings film;  // Only its precision and display are known.
};

/// Throws InputError unless these are all the shards of one frame, once each.
MergedFrame merge_shards(const std::vector<std::string>& paths);

}  // namespace scrim
