// Pieces of MaterialX files.
#pragma once

#include "core/io/text.h"
#include "tests/support/workspace.h"

namespace scrim {

/// Inputs are written "NAME TYPE VALUE; ...". A value that starts with @ names a node, as NODE or
/// NODE.OUTPUT. After a | come more attributes.
inline std::string mtlx_inputs(const std::string& inputs) {
    std::string xml;
    for (const std::string_view input : split(inputs, ";")) {
        const std::vector<std::string_view> parts = split(input, "|");
        std::string_view rest = parts[0];
        const std::string name(take_word(rest)), type(take_word(rest)), value(trimmed(rest));
        xml += "<input name='" + name + "' type='" + type + "' ";
        if (value.starts_with('@')) {
            const std::vector<std::string_view> path = split(value, "@.");
            xml += "nodename='" + std::string(path[0]) + "' ";
            if (path.size() > 1) xml += "output='" + std::string(path[1]) + "' ";
        } else if (!value.empty()) {
            xml += "value='" + value + "' ";
        }
        xml += std::string(parts.size() > 1 ? parts[1] : "") + "/>";
    }
    return xml;
}

/// On a line of its own. `head` is "CATEGORY TYPE", and then the name if that is not "x".
inline std::string mtlx_node(const std::string& head, const std::string& inputs = "") {
    const std::vector<std::string_view> words = split(head);
    const std::string category(words[0]), name(words.size() > 2 ? words[2] : "x");
    return "\n<" + category + " name='" + name + "' type='" + std::string(words[1]) + "'>" +
           mtlx_inputs(inputs) + "</" + category + ">";
}

inline std::string mtlx_file(const std::string& body, const std::string& attributes = "") {
    return "<materialx version='1.39' " + attributes + ">" + body + "</materialx>";
}

}  // namespace scrim
