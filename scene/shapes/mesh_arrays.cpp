// A mesh from memory.
#include "scene/shapes/mesh_finish.h"
#include "scene/shapes/shape.h"

namespace scrim {
namespace {

/// An array with a row for each vertex or each face.
class Rows {
public:
    Rows(const Parameters& in, std::string name, const Array* array)
        : in_(in), name_(std::move(name)), array_(array) {}

    explicit operator bool() const { return array_ != nullptr; }
    const Array& array() const { return *array_; }
    const std::string& name() const { return name_; }

    /// A flat array is taken row by row.
    size_t count(size_t width) const {
        if (array_ == nullptr) in_.fail("needs \"" + name_ + "\"");
        const Array::Shape& shape = array_->shape();
        if (shape.size() == 1 ? shape[0] % width != 0 : shape.size() != 2 || shape[1] != width)
            in_.fail(name_, "must have rows of " + std::to_string(width) + " numbers");
        const size_t rows = shape.size() == 1 ? shape[0] / width : shape[0];
        if (rows > max_mesh_elements)
            in_.fail(name_, "has more than " + std::to_string(max_mesh_elements) + " rows");
        return rows;
    }

    /// Calls `take(row, numbers)`, once it is known that there are `rows` of them.
    void read(size_t rows, size_t width, auto&& take) const {
        if (count(width) != rows)
            in_.fail(name_, "has " + std::to_string(count(width)) + " rows, and needs " +
                                std::to_string(rows));
        for (size_t row = 0; row < rows; ++row) {
            const std::span<const float> numbers = array_->floats().subspan(row * width, width);
            if (!std::ranges::all_of(numbers, [](float x) { return std::isfinite(x); }))
                in_.fail(name_, "has a NaN or an infinity in row " + std::to_string(row));
            take(row, numbers);
        }
    }

private:
    const Parameters& in_;
    std::string name_;
    const Array* array_;
};

std::vector<Face> faces_of(const Parameters& in, const Rows& indices, size_t vertex_count) {
    std::vector<Face> faces(indices.count(3));
    const std::span<const int32_t> corners = indices.array().integers();
    for (size_t index = 0; index < corners.size(); ++index) {
        if (size_t(corners[index]) >= vertex_count)
            in.fail("indices", "has " + std::to_string(corners[index]) + " in row " +
                                   std::to_string(index / 3) + ", and the vertices are 0 to " +
                                   std::to_string(vertex_count - 1));
        faces[index / 3][index % 3] = corners[index];
    }
    return faces;
}

Primvar primvar_of(const Rows& given, const Mesh& mesh) {
    Primvar primvar{.is_per_face = given.name().starts_with("face_")};
    const size_t rows = primvar.is_per_face ? mesh.faces.size() : mesh.vertices.size();
    const size_t width = given.array().floats().size() == rows ? 1 : 3;
    given.read(rows, width, [&](size_t /*row*/, std::span<const float> v) {
        primvar.values.emplace_back(v.front(), v[width / 2], v.back());
    });
    return primvar;
}

ObjectPtr make_mesh(Parameters& in) {
    const auto floats = [&](const std::string& name, std::string_view help) {
        return Rows(in, name, in.array<float>(name, help));
    };
    const Rows positions = floats("positions", "Three for each vertex.");
    const Rows indices(
        in, "indices",
        in.array<int32_t>("indices",
                          "Three for each triangle, from 0, anticlockwise from the front."));
    const Rows normals = floats("normals", "Three for each vertex.");
    const Rows uvs = floats("uvs", "Two for each vertex.");
    std::vector<Rows> primvars;
    for (const std::string each : {"vertex", "face"}) {
        for (const std::string& name :
             in.names_from(each + "_", "array of floats",
                           "One or three for each " + each + ", which `mesh_attribute` reads.")) {
            if (in.holds<Array>(name)) primvars.push_back(floats(name, ""));
        }
    }
    const ShapeMaker maker(in);
    const MeshFinish finish(in, maker.to_world(), false);
    return maker.make([&] {
        using Row = std::span<const float>;
        const size_t count = positions.count(3);
        Mesh mesh{std::vector(count, Vertex{{0, 0, 0}, {0, 0, 0}, {0, 0}}),
                  faces_of(in, indices, count), bool(normals), bool(uvs)};
        positions.read(count, 3, [&](size_t row, Row v) {
            mesh.vertices[row].position = {v[0], v[1], v[2]};
        });
        if (normals)
            normals.read(count, 3, [&](size_t row, Row v) {
                mesh.vertices[row].normal = {v[0], v[1], v[2]};
            });
        if (uvs)
            uvs.read(count, 2, [&](size_t row, Row v) { mesh.vertices[row].uv = {v[0], v[1]}; });
        for (const Rows& given : primvars) mesh.primvars[given.name()] = primvar_of(given, mesh);
        return finish(std::move(mesh));
    });
}

}  // namespace

extern const Plugin mesh_plugin{
    "shape", "mesh", "Triangles from memory, through [the library](library.md).", make_mesh};

}  // namespace scrim
