#pragma once

#include <unordered_map>

#include "core/color/rgb.h"
#include "scrim/scene_description.h"

namespace scrim {

/// Adds an asset's nodes to a description, in time that does not grow with what is there.
class NodeWriter {
public:
    explicit NodeWriter(SceneDescription& scene) : scene_(scene) {}

    const SceneDescription& scene() const { return scene_; }

    NodeId add(std::string kind, std::string type, Location where);

    /// The node must not have it yet.
    void set(NodeId node, std::string name, Value value);
    void set(NodeId node, Property property);
    void set_rec709(NodeId node, std::string name, const Rgbf& color);
    void make_dispensable(NodeId node) { scene_.edit(node).is_dispensable = true; }
    void link(NodeId node, NodeId held) { set(node, "", held); }

    /// An id that is taken gets a number, as in "wheel_2". A material keeps its name all the same,
    /// and is only found so, or as "wheel_material" if a shape has the name.
    void name(NodeId node, const std::string& wanted);

    /// One more id, unless it is taken.
    void alias(NodeId node, const std::string& id);

    /// Parameters of a film, such as `width`.
    using FilmSize = std::map<std::string, int64_t>;

    /// With a film of this shape and a sampler, which it shares with the others. The first
    /// of each can be found by its kind. A new film is of the usual size unless one is given.
    NodeId add_sensor(std::string type, float aspect, const Location& where, FilmSize size = {});

private:
    std::string free_id(const std::string& wanted);

    SceneDescription& scene_;
    std::unordered_map<std::string, int> last_numbers_;
    std::map<float, NodeId> films_;
    std::optional<NodeId> sampler_;
};

}  // namespace scrim
