#pragma once

#include "scene/compile/hierarchy.h"

namespace scrim {

/// Hands the parameters of groups down to their members. The outermost has the last word.
class Inheritance {
public:
    using Properties = std::vector<const Property*>;

    /// What the groups above a member say. Members that are told the same share `properties`.
    struct Share {
        std::shared_ptr<const Properties> properties = std::make_shared<Properties>();
        std::string sets;  // With the ids of those groups, where a light links to them.
    };

    explicit Inheritance(const SceneDescription& scene);

    /// By level.
    std::vector<Share> shares_in(const Hierarchy& hierarchy);

    /// Returns those that the member has no use for.
    Properties apply(const Properties& properties, Node& member);
    bool has_parameter(const Node& node, const std::string& name);
    static void add_sets(const std::string& sets, Node& shape);

    void warn_about_unused(Diagnostics& diagnostics) const;

private:
    Share share_of(NodeId node, Share above);
    bool replace_link(const Property& given, const Node& original, Node& shape);

    const SceneDescription& scene_;
    std::vector<std::string> linked_patterns_;
    std::multimap<int, std::string> ids_;  // By node. Empty unless a light links.
    std::map<std::pair<std::string, std::string>, std::vector<ParameterDoc>> schemas_;
    std::vector<std::pair<const Property*, const Node*>> offered_;  // With the group.
    std::set<const Property*> taken_;
};

}  // namespace scrim
