// XML as plain data that remembers where it stood. The parser stays behind this.
#pragma once

#include <optional>
#include <vector>

#include "scene/formats/mitsuba/variables.h"

namespace scrim {

/// In a scene, with all that it includes.
inline constexpr size_t max_xml_elements = 10'000'000;

struct XmlNode {
    struct Attribute {
        std::string name, text;
        mutable bool is_read = false;
        std::string giver;  // As in Variables.
    };

    std::string tag;
    Location where;
    std::vector<Attribute> attributes;
    std::vector<XmlNode> children;

    /// The root of a file. Throws InputError if it is not well formed.
    static XmlNode parse_file(const std::string& path);

    /// The same for text that stands at `where`, which all its nodes then share.
    static XmlNode parse(const std::string& text, const Location& where);

    /// Expands this node's attributes, and not yet its children's: a `<default>` may come between.
    void expand(Variables& variables);

    std::optional<std::string> find(std::string_view attribute) const;
    std::string require(std::string_view attribute) const;

    /// The file that gives this attribute its value, which may come through a `$name`.
    const std::string& giver_of(std::string_view attribute) const;

    void warn_about_unread(Diagnostics& diagnostics) const;

    /// The message begins with the tag, so `problem` reads on from it.
    [[noreturn]] void fail(const std::string& problem) const;
};

}  // namespace scrim
