// One material as plain data, with MaterialX's names for nodes, inputs and types. It has no node
// graphs and no XML, so any reader can fill one.
#pragma once

#include <memory>
#include <optional>
#include <variant>

#include "scrim/diagnostic.h"

namespace scrim {

class Texture;

namespace materialx {

struct Link {
    int node = 0;
    std::string output;  // For a node that has several.
};

using Numbers = std::vector<float>;

struct Input {
    using Value =
        std::variant<std::monostate, Numbers, std::string, Link, std::shared_ptr<const Texture>>;

    std::string name, type;
    Value value;
    Location where;           // An image is looked for beside this file.
    std::string color_space;  // Of a colour or an image. Empty if nothing says.
};

struct ShaderNode {
    std::string category, name, type, version;
    Location where;
    std::vector<Input> inputs;

    /// For a `dot` that stands for an input of a node graph: the name of that graph.
    std::optional<std::string> interface_of;

    const Input* find(std::string_view input) const;

    /// As in `image "wood"`.
    std::string subject() const;
};

struct Network {
    std::vector<ShaderNode> nodes;
    Input material;                    // A link to a `surfacematerial` or a surface shader.
    std::vector<std::string> folders;  // Where else images are looked for.

    /// The input that gives this one its value, through any `dot` and `constant` nodes. Null if
    /// there is no value. Throws InputError.
    const Input* origin_of(const Input* input) const;

    /// The node that it leads to in the same way, or null.
    const ShaderNode* node_behind(const Input* input) const;

    /// The surface shader, or null.
    const ShaderNode* surface() const;
};

/// How many numbers a type has: 0 for a string, a shader and the like.
int width_of(std::string_view type);

inline bool is_color(std::string_view type) { return type == "color3" || type == "color4"; }

/// As MaterialX writes one. Throws InputError.
Input::Value parse_value(const std::string& text, const std::string& type, const Location& where);

}  // namespace materialx
}  // namespace scrim
