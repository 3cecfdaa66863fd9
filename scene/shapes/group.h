// The nodes of a hierarchy. `flatten` takes them out of a description before it is built.
#pragma once

#include "scene/animation/track.h"

namespace scrim {

/// Where a `group` stands in whatever holds it.
class Group final : public Object {
public:
    explicit Group(Parameters& in);

    PreciseTransform transform_at(double time) const;

    /// The frames at which its tracks start and end. Empty if it stands still.
    std::vector<double> times() const;

    const std::optional<Array>& copies() const { return copies_; }

private:
    Keyframes to_world_;
    Track translation_, rotation_, scale_;
    std::optional<Array> copies_;
};

struct Skeleton final : Object {
    explicit Skeleton(Parameters& in);

    std::vector<Transform> inverse_binds;  // Empty if they change nothing.
};

/// Whether it is a `group`, or an asset, which is one too.
bool is_group(const Node& node);

}  // namespace scrim
