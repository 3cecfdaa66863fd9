#pragma once

#include <functional>
#include <map>
#include <memory>
#include <set>
#include <string>

#include "core/math/vector.h"

namespace scrim {

/// The file of a UDIM texture that a uv falls in, if that is missing.
using MissingTile = std::function<std::string(const Vec2f& uv)>;

/// What an object's textures ask of the shapes that they lie on. It passes up to whatever holds the
/// object, and each shape checks itself against it.
struct PrimvarRequests {
    std::set<std::string> required, optional;

    std::map<std::string, std::shared_ptr<const MissingTile>> missing_tiles;  // By texture.

    /// Whether one reads the length or the depth of the camera's path, which light cannot know.
    bool reads_path = false;

    bool includes(const std::string& name) const {
        return required.contains(name) || optional.contains(name);
    }

    void add(const PrimvarRequests& other) {
        required.insert(other.required.begin(), other.required.end());
        optional.insert(other.optional.begin(), other.optional.end());
        missing_tiles.insert(other.missing_tiles.begin(), other.missing_tiles.end());
        reads_path |= other.reads_path;
    }
};

}  // namespace scrim
