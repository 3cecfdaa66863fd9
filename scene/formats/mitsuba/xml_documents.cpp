#include "scene/formats/mitsuba/xml_documents.h"

namespace scrim {
namespace {

constexpr size_t max_attribute_bytes = size_t{1} << 30;

}  // namespace

XmlDocuments::XmlDocuments(const std::string& path, const LoadOptions& options) {
    SceneFiles files(path, options);
    measure_file(path, files);
    if (!is_too_large()) return;
    throw InputError({path},
                     "with its includes, the scene has more than " +
                         (elements_ > max_xml_elements
                              ? std::to_string(max_xml_elements) + " elements"
                              : std::to_string(max_attribute_bytes) + " bytes of attributes") +
                         "; use instances of a shapegroup for what repeats");
}

XmlNode XmlDocuments::take(const std::string& path) {
    const auto document = documents_.find(path);
    if (document == documents_.end()) return XmlNode::parse_file(path);
    if (--document->second.uses > 0) return document->second.root;
    return std::move(documents_.extract(document).mapped().root);
}

void XmlDocuments::measure_file(const std::string& path, SceneFiles& files) {
    if (!documents_.contains(path)) {
        stamps_.push_back(FileStamp::of(path));
        documents_.emplace(path, Document{XmlNode::parse_file(path)});
    }
    Document& document = documents_.at(path);
    ++document.uses;
    measure(document.root, files);
}

void XmlDocuments::measure(const XmlNode& node, SceneFiles& files) {
    if (is_too_large()) return;
    ++elements_;
    try {
        for (const XmlNode::Attribute& attribute : node.attributes) {
            const bool is_plain = attribute.text.find('$') == std::string::npos;
            bytes_ += is_plain ? attribute.text.size()
                               : files.variables().expand(attribute.text, node.where).size();
        }
        if (SceneFiles::follows(node)) {
            XmlNode expanded{node.tag, node.where, node.attributes};
            expanded.expand(files.variables());
            files.follow(expanded, [&](const std::string& path) { measure_file(path, files); });
        }
    } catch (const InputError&) {
        return;  // The reader reports it.
    }
    for (const XmlNode& child : node.children) measure(child, files);
}

bool XmlDocuments::is_too_large() const {
    return elements_ > max_xml_elements || bytes_ > max_attribute_bytes;
}

}  // namespace scrim
