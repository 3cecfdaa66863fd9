#include "scene/formats/mitsuba/xml_node.h"

#include <algorithm>
#include <pugixml.hpp>

#include "core/io/encoding.h"
#include "core/io/text.h"

namespace scrim {
namespace {

constexpr int max_nesting = 200;
constexpr size_t max_attributes = 100;

class LineIndex {
public:
    LineIndex(std::string path, std::string_view text) : path_(std::move(path)) {
        for (size_t i = 0; i < text.size(); ++i) {
            if (text[i] == '\n') starts_.push_back(ptrdiff_t(i) + 1);
        }
    }

    /// For text that has no lines of its own.
    explicit LineIndex(const Location& place) : place_(place) {}

    Location at(ptrdiff_t offset) const {
        if (place_) return *place_;
        const auto next = std::ranges::upper_bound(starts_, std::max<ptrdiff_t>(offset, 0));
        return {path_, int(next - starts_.begin()), int(offset - next[-1]) + 1};
    }

private:
    std::optional<Location> place_;
    std::string path_;
    std::vector<ptrdiff_t> starts_{0};
};

XmlNode copy_of(const pugi::xml_node& source, const LineIndex& lines, int depth) {
    XmlNode node{.tag = source.name(), .where = lines.at(source.offset_debug() - 1)};
    if (depth > max_nesting)
        node.fail("is nested more than " + std::to_string(max_nesting) + " deep");
    for (const pugi::xml_attribute& attribute : source.attributes()) {
        if (node.attributes.size() == max_attributes)
            node.fail("has more than " + std::to_string(max_attributes) + " attributes");
        if (source.attribute(attribute.name()) != attribute)
            node.fail("has " + in_quotes(attribute.name()) + " twice");
        node.attributes.push_back({attribute.name(), attribute.value()});
    }
    for (const pugi::xml_node& child : source.children()) {
        if (child.type() != pugi::node_element) {
            std::string_view text = child.value();
            node.fail("holds the stray text " + in_quotes(take_word(text)));
        }
        node.children.push_back(copy_of(child, lines, depth + 1));
    }
    return node;
}

/// Those that open an element.
size_t count_of_tags(std::string_view text) {
    size_t count = 0;
    for (size_t at = text.find('<'); at < text.size() - 1; at = text.find('<', at + 1))
        count += text[at + 1] != '/' && text[at + 1] != '!' ? 1 : 0;
    return count;
}

XmlNode parse_xml(const std::string& text, const LineIndex& lines) {
    if (count_of_tags(text) > max_xml_elements)
        throw InputError({lines.at(0).file}, "the file has more than " +
                                                 std::to_string(max_xml_elements) + " elements");
    pugi::xml_document document;
    const pugi::xml_parse_result result =
        document.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!result)
        throw InputError(lines.at(result.offset), "broken XML: " + lowercase(result.description()));
    if (const pugi::xml_node second = document.document_element().next_sibling()) {
        throw InputError(lines.at(second.offset_debug() - 1),
                         "broken XML: this follows the end of the outermost element");
    }
    return copy_of(document.document_element(), lines, 0);
}

}  // namespace

XmlNode XmlNode::parse_file(const std::string& path) {
    const std::string text = read_text_file(path);
    return parse_xml(text, LineIndex(path, text));
}

XmlNode XmlNode::parse(const std::string& text, const Location& where) {
    return parse_xml(text, LineIndex(where));
}

void XmlNode::expand(Variables& variables) {
    for (Attribute& attribute : attributes) {
        attribute.giver = variables.giver_of(attribute.text, where.file);
        attribute.text = variables.expand(attribute.text, where);
    }
}

const std::string& XmlNode::giver_of(std::string_view attribute) const {
    const auto found = std::ranges::find(attributes, attribute, &Attribute::name);
    return found == attributes.end() || found->giver.empty() ? where.file : found->giver;
}

std::optional<std::string> XmlNode::find(std::string_view attribute) const {
    const auto found = std::ranges::find(attributes, attribute, &Attribute::name);
    if (found == attributes.end()) return std::nullopt;
    found->is_read = true;
    return found->text;
}

std::string XmlNode::require(std::string_view attribute) const {
    std::optional<std::string> text = find(attribute);
    if (!text) fail("needs the attribute " + in_quotes(attribute));
    return std::move(*text);
}

void XmlNode::warn_about_unread(Diagnostics& diagnostics) const {
    for (const Attribute& attribute : attributes) {
        if (!attribute.is_read)
            diagnostics.warn(
                where, "<" + tag + "> has no use for the attribute " + in_quotes(attribute.name));
    }
}

void XmlNode::fail(const std::string& problem) const {
    throw InputError(where, "<" + tag + "> " + problem);
}

}  // namespace scrim
