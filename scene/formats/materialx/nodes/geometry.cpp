// What the surface is like, spaces and transforms, and normals.
#include "bsdf/textures/attribute_names.h"
#include "scene/formats/materialx/nodes/nodes.h"

namespace scrim::materialx {
namespace {

/// The v of the mesh's file, whether or not the shape has flipped it for `bitmap`.
Expression own_texcoord(Graph& graph) {
    return graph.read("texcoord", [](const Surface& at) {
        return Vec3(at.uv.x, select(context_of(at).has_flipped_v(), 1 - at.uv.y, at.uv.y), 0);
    });
}

Expression own_normal(Graph& graph) {
    return graph.read("normal", [](const Surface& at) { return at.shading_normal; });
}

Expression own_tangent(Graph& graph) {
    return graph.read("tangent", [](const Surface& at) {
        return Frame::around(at.shading_normal, at.dp_du).tangent;
    });
}

Expression own_bitangent(Graph& graph) {
    return graph.read("bitangent", [](const Surface& at) {
        return Frame::around(at.shading_normal, at.dp_du).bitangent * context_of(at).handedness();
    });
}

Expression own_view(Graph& graph) {
    return graph.read("view", [](const Surface& at) { return -context_of(at).sight().to_viewer; });
}

Expression object_position(Graph& graph) {
    return graph.read("object position", [](const Surface& at) {
        return context_of(at).to_object().point(at.position);
    });
}

enum class Quantity { point, vector, normal };

/// Between the world and the object, either way.
Expression carried(Graph& graph, const Expression& v, Quantity quantity, bool to_object) {
    const bool inverts = to_object == (quantity == Quantity::normal);
    const auto column = [&](int index) {
        const std::string name = (inverts ? "to world " : "to object ") + std::to_string(index);
        return graph.read(name, [=](const Surface& at) {
            const Affine<Float> forth = context_of(at).to_object();
            return std::bit_cast<std::array<Vec3, 4>>(inverts ? inverted(forth) : forth)[index];
        });
    };
    if (quantity == Quantity::normal)
        return normalize(Expression{dot(column(0), v), dot(column(1), v), dot(column(2), v)});
    const Expression turned = column(0) * v[0] + column(1) * v[1] + column(2) * v[2];
    return quantity == Quantity::point ? turned + column(3) : turned;
}

bool names_world(NodeInputs& in, std::string_view name) {
    return in.choice(name, {"object", "model", "world"}) == 2;
}

Expression direction(NodeInputs& in, const Expression& in_world, Quantity quantity) {
    if (names_world(in, "space")) return in_world;
    return normalize(carried(in.graph(), in_world, quantity, true));
}

Expression along_uvs(NodeInputs& in, const Expression& in_world) {
    in.ignore_unless("index", 0);
    return direction(in, in_world, Quantity::vector);
}

Expression position(NodeInputs& in) {
    if (!names_world(in, "space")) return object_position(in.graph());
    return in.graph().read("position", [](const Surface& at) { return at.position; });
}

Expression view_direction(NodeInputs& in) {
    const Expression view = own_view(in.graph());
    return in.text("space").empty() ? view : direction(in, view, Quantity::vector);
}

Expression facing_ratio(NodeInputs& in) {
    const Expression cosine =
        -dot(in("viewdirection", own_view(in.graph())), in("normal", own_normal(in.graph())));
    const Expression ratio = choose(in.number("faceforward", 1), abs(cosine), cosine);
    return choose(in.number("invert", 0), 1 - ratio, ratio);
}

/// Attributes have three channels, so a fourth is 1.
Expression attribute(NodeInputs& in, const std::string& name, const Expression& fallback) {
    if (name.empty()) return fallback;
    const OptionalAttribute reader(in.translator().parameters(), name);
    // A NaN marks where it is missing, which saves reading it twice.
    const Expression value = in.graph().read("attribute " + name, [=](const Surface& at) {
        const auto [found, is_there] = reader(at);
        return as_vector(select(is_there, found, Rgb(std::numeric_limits<float>::quiet_NaN())));
    });
    return choose(is_equal(value[0], value[0]), Expression{value, 1}.first(fallback.size()),
                  fallback);
}

/// Exporters have several names for the first set of uvs, which is no attribute here.
Expression property(NodeInputs& in, std::string_view name_input, std::string_view fallback_input) {
    static const std::set<std::string> uv_names{"st", "st0", "st_0", "uv", "UV0", "UVMap", "map1"};
    const std::string name = in.text(name_input);
    const Expression fallback = in(fallback_input, 0).first(std::min(in.width(), 4));
    const bool is_uv = uv_names.contains(name) && (in.width() == 2 || in.width() == 3);
    return attribute(in, name, is_uv ? own_texcoord(in.graph()).first(in.width()) : fallback);
}

Expression vertex_color(NodeInputs& in) {
    in.ignore_unless("index", 0);
    in.translator().parameters().needs().required.insert("vertex_color");
    return attribute(in, "vertex_color", Expression{0, 0, 0, 1}.first(in.width()));
}

Expression transform(NodeInputs& in, Quantity quantity) {
    Expression v = in("in", {0, 0, quantity == Quantity::normal ? 1.F : 0.F});
    const bool is_from_world = names_world(in, "fromspace"),
               is_to_world = names_world(in, "tospace");
    if (is_from_world == is_to_world || in.text("fromspace").empty() || in.text("tospace").empty())
        return v;
    return carried(in.graph(), v, quantity, is_from_world);
}

/// A row vector times the matrix. A vector that is one short ends in 1.
Expression transform_by_matrix(NodeInputs& in) {
    Expression v = in("in", 0);
    const Expression row{v, 1};
    const std::optional<Expression> matrix = in.find("mat", 0);
    if (!matrix) return v;
    const int side = matrix->size() == square(v.size()) ? v.size() : row.size();
    if (matrix->size() != square(side)) in.fail("mat", "does not fit the type " + in.node().type);
    Expression product = Expression::of({});
    for (int column = 0; column < v.size(); ++column) {
        Expression sum = 0;
        for (int index = 0; index < side; ++index)
            sum = sum + row[index] * (*matrix)[index * side + column];
        product = {product, sum};
    }
    return product;
}

Expression place(NodeInputs& in) {
    return Placement{in("pivot", {0, 0}), in("scale", {1, 1}), in.number("rotate", 0),
                     in("offset", {0, 0}), in.number("operationorder", 0)}(read_texcoord(in));
}

/// From the slopes of a height over the texture's coordinates. MaterialX divides them by 16.
Expression normal_of_height(NodeInputs& in, const Expression& height, const Expression& texcoord) {
    const Expression point{texcoord, height * (1.F / 16)};
    const Expression across =
        cross(in.graph().change_along(0, point), in.graph().change_along(1, point));
    if (across.first(2).constant() == 0.F) return {0, 0, 1};
    return normalize(Expression{choose(across[2], across.first(2) / across[2], 0), 1});
}

Expression in_given_frame(NodeInputs& in, const Expression& normal) {
    const Expression tilt = normal.first(2) * in("scale", {1, 1});
    return normalize(in("tangent", own_tangent(in.graph())) * tilt[0] +
                     in("bitangent", own_bitangent(in.graph())) * tilt[1] +
                     in("normal", own_normal(in.graph())) * normal[2]);
}

/// Black counts as flat. Only 1.38 has "space".
Expression normal_map(NodeInputs& in) {
    const Expression code = in("in", {0.5F, 0.5F, 1});
    const Expression normal = choose(dot(code, code), 2 * code - 1, {0, 0, 1});
    Expression in_world = in_given_frame(in, normal);
    if (in.choice("space", {"tangent", "object"}) == 0) return in_world;
    return carried(in.graph(), normal, Quantity::normal, false);
}

Expression frame_number(NodeInputs& in) {
    return float(in.translator().parameters().timing().frame.value_or(0));
}

// clang-format off
constexpr auto geometry_table = std::to_array<NodeType>({
    {"texcoord", [](NodeInputs& in) {
        in.ignore_unless("index", 0);
        return own_texcoord(in.graph()).first(in.width() == 3 ? 3 : 2);
    }},
    {"position", position},
    {"normal", [](NodeInputs& in) { return direction(in, own_normal(in.graph()), Quantity::normal); }},
    {"tangent", [](NodeInputs& in) { return along_uvs(in, own_tangent(in.graph())); }},
    {"bitangent", [](NodeInputs& in) { return along_uvs(in, own_bitangent(in.graph())); }},
    {"viewdirection", view_direction},
    {"facingratio", facing_ratio},
    {"geomcolor", vertex_color},
    {"geompropvalue", [](NodeInputs& in) { return property(in, "geomprop", "default"); }},
    {"UsdPrimvarReader", [](NodeInputs& in) { return property(in, "varname", "fallback"); }},
    {"frame", frame_number},
    {"time", [](NodeInputs& in) { return frame_number(in) / in.number("fps", 24); }},

    {"place2d", place},
    {"UsdTransform2d", [](NodeInputs& in) {
        return rotated(in("in", {0, 0}) * in("scale", {1, 1}), -in.number("rotation", 0)) +
               in("translation", {0, 0});
    }},
    {"rotate2d", [](NodeInputs& in) { return rotated(in("in", {0, 0}), in.number("amount", 0)); }},
    {"rotate3d", [](NodeInputs& in) {
        return rotated(in("in", {0, 0, 0}), in.number("amount", 0), in("axis", {0, 1, 0}));
    }},
    {"transformpoint", [](NodeInputs& in) { return transform(in, Quantity::point); }},
    {"transformvector", [](NodeInputs& in) { return transform(in, Quantity::vector); }},
    {"transformnormal", [](NodeInputs& in) { return transform(in, Quantity::normal); }},
    {"transformmatrix", transform_by_matrix},

    {"normalmap", normal_map},
    {"heighttonormal", [](NodeInputs& in) {
        const Expression height = in.number("in", 0) * in.number("scale", 1);
        return 0.5F * normal_of_height(in, height, read_texcoord(in)) + 0.5F;
    }},
    {"bump", [](NodeInputs& in) {
        const Expression texcoord = own_texcoord(in.graph()).first(2);
        return in_given_frame(in, normal_of_height(in, in.number("height", 0), texcoord));
    }},
});
// clang-format on

}  // namespace

NodeTypes geometry_nodes() { return geometry_table; }

Expression read_texcoord(NodeInputs& in, std::string_view name) {
    return in(name, own_texcoord(in.graph()).first(2));
}

Expression read_position(NodeInputs& in) { return in("position", object_position(in.graph())); }

Expression read_object_normal(NodeInputs& in) {
    return in("normal", carried(in.graph(), own_normal(in.graph()), Quantity::normal, true));
}

Expression world_normal(Graph& graph, const Expression& normal) {
    return own_tangent(graph) * normal[0] + own_bitangent(graph) * normal[1] +
           own_normal(graph) * normal[2];
}

Expression rotated(const Expression& point, const Expression& angle, const Expression& axis) {
    const Expression v = Expression{point, 0}.first(3), unit = normalize(axis);
    const Expression turned = lerp(unit * dot(unit, v), v, cos(angle * radians(1))) +
                              cross(v, unit) * sin(angle * radians(1));
    return turned.first(point.size());
}

Expression Placement::operator()(const Expression& texcoord) const {
    const Expression point = texcoord - pivot;
    return pivot + choose(shifts_first, rotated(point - offset, angle) / scale,
                          rotated(point / scale, angle) - offset);
}

}  // namespace scrim::materialx
