#include "scene/formats/materialx/document.h"

#include <algorithm>
#include <filesystem>

#include "core/io/file.h"
#include "core/io/text.h"

namespace scrim::materialx {
namespace {

constexpr size_t max_included_files = 200, max_inherited_bytes = 1000;

void hand_down(XmlNode& element, const std::string& name, const std::string& inherited) {
    const std::string own = attribute_of(element, name);
    if (own.size() > max_inherited_bytes)
        element.fail("has more than " + std::to_string(max_inherited_bytes) + " bytes of " + name);
    const bool has_value =
        !attribute_of(element, "value").empty() && attribute_of(element, "interfacename").empty();
    if (has_value && own.empty() && !inherited.empty() && element.find(name) == std::nullopt)
        element.attributes.push_back({name, inherited});
    for (XmlNode& child : element.children) hand_down(child, name, own.empty() ? inherited : own);
}

/// Before 1.38, materials and uniform inputs were other elements.
void check_version(const XmlNode& root) {
    const std::string& version = attribute_of(root, "version");
    const std::vector<std::string_view> parts = split(version, ".");
    if (parts.size() >= 2 && parts[0] == "1" && parse_integer(parts[1]).value_or(38) < 38)
        root.fail("has the version " + version + ", and Scrim reads 1.38 and later");
}

bool gives(const XmlNode& element, const std::string& type) {
    if (element.tag != "nodegraph")
        return element.tag != "nodedef" && attribute_of(element, "type") == type;
    return attribute_of(element, "nodedef").empty() &&
           std::ranges::any_of(element.children, [&](const XmlNode& child) {
               return child.tag == "output" && attribute_of(child, "type") == type;
           });
}

}  // namespace

const std::string& attribute_of(const XmlNode& element, std::string_view name) {
    static const std::string none;
    const auto found = std::ranges::find(element.attributes, name, &XmlNode::Attribute::name);
    return found != element.attributes.end() ? found->text : none;
}

Document::Document(const std::string& path) : root_{"materialx", {path}} {
    add_file(XmlNode::parse_file(path), {});
}

Document::Document(const std::string& text, const Location& where) : root_{"materialx", where} {
    add_file(XmlNode::parse(text, where), {});
}

void Document::add_file(XmlNode file, std::vector<std::string> includers) {
    if (file.tag != "materialx") file.fail("is not <materialx>, so this is no MaterialX file");
    check_version(file);
    for (const char* name : {"colorspace", "fileprefix"}) hand_down(file, name, "");
    includers.push_back(file.where.file);

    // A file's own elements come first, so that they hide included ones of the same name.
    std::vector<XmlNode> includes;
    for (XmlNode& child : file.children)
        (child.tag == "xi:include" ? includes : root_.children).push_back(std::move(child));
    for (const XmlNode& element : includes) include(element, includers);
}

void Document::include(const XmlNode& element, const std::vector<std::string>& includers) {
    const std::string name = element.require("href");
    const std::string path = std::filesystem::path(folder_of(element.where.file)) / name;
    if (std::error_code error; !std::filesystem::is_regular_file(path, error))
        throw InputError(element.where, "cannot find " + in_quotes(name) + " to include",
                         Code::bad_file);
    const auto is_it = [&](const std::string& other) { return is_same_file(path, other); };
    if (std::ranges::any_of(includers, is_it))
        element.fail("leads in a loop, back to " + in_quotes(name));
    if (std::ranges::any_of(included_, is_it)) return;
    if (included_.size() == max_included_files)
        element.fail("makes more than " + counted(max_included_files, "included file"));
    included_.push_back(path);
    add_file(XmlNode::parse_file(path), includers);
}

std::vector<std::string> Document::material_names() const {
    for (const char* type : {"material", "surfaceshader"}) {
        std::vector<std::string> names;
        std::set<std::string> seen{""};
        for (const XmlNode& element : root_.children) {
            const std::string& name = attribute_of(element, "name");
            if (gives(element, type) && seen.insert(name).second) names.push_back(name);
        }
        if (!names.empty()) return names;
    }
    throw InputError(root_.where, "the file has no material and no surface shader", Code::bad_file);
}

Network Document::network_of(const std::string& material) const {
    Network network = flatten(root_, material);
    network.folders = {folder_of(root_.where.file)};
    return network;
}

}  // namespace scrim::materialx
