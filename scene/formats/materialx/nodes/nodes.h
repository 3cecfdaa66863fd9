// MaterialX's standard nodes. Each is one row of a table.
#pragma once

#include <span>

#include "scene/formats/materialx/translator.h"

namespace scrim::materialx {

struct NodeType {
    std::string_view category;
    Expression (*translate)(NodeInputs&);
};

using NodeTypes = std::span<const NodeType>;

NodeTypes math_nodes();
NodeTypes color_nodes();
NodeTypes geometry_nodes();
NodeTypes pattern_nodes();
NodeTypes image_nodes();
std::array<NodeTypes, 5> all_node_types();

// What several tables share.

/// The input of that name, or else the surface's own. Its v runs up an image.
Expression read_texcoord(NodeInputs& in, std::string_view name = "texcoord");

/// The same, in object space.
Expression read_position(NodeInputs& in);
Expression read_object_normal(NodeInputs& in);

/// From tangent space.
Expression world_normal(Graph& graph, const Expression& normal);

/// In degrees, and clockwise, as MaterialX's own code has it.
Expression rotated(const Expression& point, const Expression& angle,
                   const Expression& axis = {0, 0, 1});

struct Placement {
    Expression pivot, scale, angle, offset, shifts_first;

    Expression operator()(const Expression& texcoord) const;
};

inline Expression share_between(const Expression& low, const Expression& high,
                                const Expression& x) {
    return (x - low) / (high - low);
}

/// It keeps the sign.
inline Expression safe_power(const Expression& base, const Expression& exponent) {
    return exponent.constant() == 1.F ? base : signum(base) * pow(abs(base), exponent);
}

}  // namespace scrim::materialx
