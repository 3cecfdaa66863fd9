#pragma once

#include "scene/formats/gltf/accessors.h"
#include "scene/formats/node_writer.h"

namespace scrim::gltf {

/// The keys of one channel, as a `Track` takes them.
struct Keys {
    Array values;
    std::optional<Array> times;  // In frames.
    std::string interpolation = "linear";

    void write(NodeWriter& out, NodeId node, const std::string& name) const;
};

/// The channels that play. Members throw InputError.
class Animations {
public:
    /// `wanted` is the name of one, "none", or empty for all. If two move the same thing they are
    /// alternatives, and then the first plays unasked, or none in a still picture.
    Animations(Accessors& accessors, const std::string& wanted, float frames_per_second,
               bool is_still);

    /// The names of all, if they are alternatives.
    const std::vector<std::string>& alternatives() const { return alternatives_; }

    bool moves(size_t node, const std::string& path) const {
        return samplers_.contains({node, path});
    }

    /// Each key must have `width` numbers.
    Keys keys_of(size_t node, const std::string& path, size_t width);

private:
    using Samplers = std::map<std::pair<size_t, std::string>, Json>;  // By node and path.

    Samplers samplers_in(const Json& animation) const;
    const Array& frames_of(const Json& input);

    Accessors& accessors_;
    float frames_per_second_;
    Samplers samplers_;
    std::vector<std::string> alternatives_;
    std::map<size_t, Array> frames_;  // By accessor.
};

}  // namespace scrim::gltf
