#pragma once

#include "scene/formats/materialx/network.h"
#include "scene/formats/mitsuba/xml_node.h"

namespace scrim::materialx {

/// A .mtlx file, with all that it includes. Threads may share it. Members throw InputError.
class Document {
public:
    explicit Document(const std::string& path);
    Document(const std::string& text, const Location& where);

    const std::vector<std::string>& included_files() const { return included_; }

    /// Or of its surface shaders, if it has no material. There is at least one.
    std::vector<std::string> material_names() const;

    /// `material` must be one of those.
    Network network_of(const std::string& material) const;

private:
    void add_file(XmlNode file, std::vector<std::string> includers);
    void include(const XmlNode& element, const std::vector<std::string>& includers);

    XmlNode root_;  // Each value has the `colorspace` and `fileprefix` that hold for it.
    std::vector<std::string> included_;
};

/// Empty if there is none. Unlike `XmlNode::find`, it changes nothing.
const std::string& attribute_of(const XmlNode& element, std::string_view name);

/// Follows the links from a child of the root, and replaces node graphs by what is in them.
Network flatten(const XmlNode& root, const std::string& material);

}  // namespace scrim::materialx
