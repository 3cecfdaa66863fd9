#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>

#include "core/math/vector.h"

namespace scrim {

/// What an object's textures ask of the shapes that they lie on. It passes up to whatever holds the
/// object, and each shape checks itself against it.
struct PrimvarRequests {
    std::set<std::string> attributes, optional_attributes;

    /// By texture: the file that a uv falls in, if that is missing.
    std::map<std::string, std::function<std::string(const Vec2f& uv)>> missing_tiles;

    void add(const PrimvarRequests& other) {
        attributes.insert(other.attributes.begin(), other.attributes.end());
        optional_attributes.insert(other.optional_attributes.begin(),
                                   other.optional_attributes.end());
        missing_tiles.insert(other.missing_tiles.begin(), other.missing_tiles.end());
    }
};

}  // namespace scrim
