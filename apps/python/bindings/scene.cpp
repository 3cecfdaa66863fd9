#include <bit>

#include "apps/python/bindings/bindings.h"
#include "apps/python/bindings/shutdown.h"

namespace scrim::python {
namespace {

using Triple = std::array<float, 3>;
using Rows = decltype(Matrix::rows);

/// Not the variant itself, which nanobind would convert.
struct BoxedValue {
    Value value;
};

template <class T>
BoxedValue boxed(T value) {
    return {std::move(value)};
}

template <class T>
BoxedValue boxed_array(const InputArray<T>& array) {
    return {Array(std::vector<T>(array.data(), array.data() + array.size()),
                  Array::Shape(array.shape_ptr(), array.shape_ptr() + array.ndim()))};
}

/// As a tag, and what the maker of that name takes.
struct Unpacker {
    static nb::tuple tagged(const char* tag, const auto& content) {
        return nb::make_tuple(tag, content);
    }

    template <class T>
    static nb::ndarray<nb::numpy, const T> view(const Array& array, std::span<const T> numbers) {
        return {numbers.data(), array.shape().size(), array.shape().data(),
                handed_over(array).second};
    }

    nb::tuple operator()(bool flag) const { return tagged("boolean", flag); }
    nb::tuple operator()(int64_t whole) const { return tagged("integer", whole); }
    nb::tuple operator()(double number) const { return tagged("number", number); }
    nb::tuple operator()(const std::string& text) const { return tagged("text", text); }
    nb::tuple operator()(const Vector& v) const { return tagged("vector", Triple{v.x, v.y, v.z}); }
    nb::tuple operator()(const RgbColor& c) const { return tagged("rgb", Triple{c.r, c.g, c.b}); }
    nb::tuple operator()(const Matrix& matrix) const { return tagged("matrix", matrix.rows); }
    nb::tuple operator()(const FlatSpectrum& flat) const { return tagged("flat", flat.value); }
    nb::tuple operator()(const NodeId& node) const { return tagged("node", node.index); }
    nb::tuple operator()(const Reference& link) const { return tagged("reference", link.id); }
    nb::tuple operator()(const Blackbody& body) const {
        return tagged("blackbody", std::pair(body.kelvin, body.scale));
    }
    nb::tuple operator()(const Animation& animation) const {
        std::vector<std::pair<double, Rows>> keys;
        for (const auto& [time, matrix] : animation) keys.emplace_back(time, matrix.rows);
        return tagged("animation", keys);
    }
    nb::tuple operator()(const Spectrum& spectrum) const {
        std::vector<std::pair<float, float>> points;
        for (const auto& [nanometres, value] : spectrum) points.emplace_back(nanometres, value);
        return tagged("spectrum", points);
    }
    nb::tuple operator()(const Array& array) const {
        if (const std::string_view bytes = array.bytes(); !bytes.empty())
            return tagged("file", nb::bytes(bytes.data(), bytes.size()));
        return array.integers().empty() ? tagged("floats", view(array, array.floats()))
                                        : tagged("integers", view(array, array.integers()));
    }
};

void bind_value(nb::module_& module) {
    nb::class_<BoxedValue>(module, "Value")
        .def_static("boolean", boxed<bool>)
        .def_static("integer", boxed<int64_t>)
        .def_static("number", boxed<double>)
        .def_static("text", boxed<std::string>)
        .def_static("vector", [](Triple xyz) { return boxed(std::bit_cast<Vector>(xyz)); })
        .def_static("rgb", [](Triple rgb) { return boxed(std::bit_cast<RgbColor>(rgb)); })
        .def_static("matrix", [](const Rows& rows) { return boxed(Matrix{rows}); })
        .def_static("flat", [](float value) { return boxed(FlatSpectrum{value}); })
        .def_static("node", [](int index) { return boxed(NodeId{index}); })
        .def_static("reference", [](std::string id) { return boxed(Reference{std::move(id)}); })
        .def_static("blackbody",
                    [](float kelvin, float scale) {
                        return boxed(Blackbody{kelvin, scale});
                    })
        .def_static("animation",
                    [](const std::vector<std::pair<double, Rows>>& keys) {
                        Animation animation;
                        for (const auto& [time, rows] : keys) animation.push_back({time, {rows}});
                        return boxed(std::move(animation));
                    })
        .def_static("spectrum",
                    [](const std::vector<std::pair<float, float>>& points) {
                        Spectrum spectrum;
                        for (const auto& [length, value] : points)
                            spectrum.push_back({length, value});
                        return boxed(std::move(spectrum));
                    })
        .def_static("file",
                    [](const nb::bytes& file) {
                        return boxed(Array::of_bytes({file.c_str(), file.size()}));
                    })
        .def_static("floats", boxed_array<float>)
        .def_static("integers", boxed_array<int32_t>)
        .def("unpack", [](const BoxedValue& box) { return std::visit(Unpacker(), box.value); });
}

std::optional<int> index_of(std::optional<NodeId> node) {
    return node ? std::optional(node->index) : std::nullopt;
}

void bind_description(nb::module_& module) {
    using Scene = SceneDescription;
    using Text = const std::string&;
    nb::class_<Scene>(module, "Scene")
        .def(nb::init<>())
        .def("copy", [](const Scene& scene) { return scene; })
        .def("assign", [](Scene& scene, const Scene& other) { scene = other; })
        .def("is_copy_of", &Scene::operator==)
        .def("insert",
             [](Scene& scene, Text kind, Text type, Text id, const Location& where) {
                 return scene.insert({kind, type, id, where}).index;
             })
        .def("add_id", [](Scene& scene, Text id, int node) { scene.add_id(id, {node}); })
        .def("append",
             [](Scene& scene, int node, Text name, const BoxedValue& box, const Location& where) {
                 scene.edit({node}).properties.push_back({name, box.value, where});
             })
        .def("set", [](Scene& scene, int node, Text name, const BoxedValue& box,
                       const Location& where) { scene.set({node}, name, box.value, where); })
        .def("unset", [](Scene& scene, int node, Text name) { scene.unset({node}, name); })
        .def("remove", [](Scene& scene, int node) { scene.remove({node}); })
        .def("at", [](const Scene& scene, Text path) { return scene.at(path).index; })
        .def("find", [](const Scene& scene, Text id) { return index_of(scene.find(id)); })
        .def("target_of",
             [](const Scene& scene, const BoxedValue& box) {
                 return index_of(scene.target_of(box.value));
             })
        .def("ids", &Scene::ids)
        .def("nodes",
             [](const Scene& scene) {
                 std::vector<int> indices;
                 for (const NodeId node : scene.nodes()) indices.push_back(node.index);
                 return indices;
             })
        .def("header",
             [](const Scene& scene, int index) {
                 const Node& node = scene.node({index});
                 return std::tuple(node.kind, node.type, node.id);
             })
        .def("properties",
             [](const Scene& scene, int index) {
                 std::vector<std::tuple<std::string, std::string, BoxedValue>> all;
                 for (const Property& given : scene.node({index}).properties)
                     all.emplace_back(given.name, given.spelling, BoxedValue{given.value});
                 return all;
             })
        .def("path", [](const Scene& scene) { return scene.source().path; })
        .def("diagnostics",
             [](const Scene& scene) {
                 std::vector<Diagnostic> all = scene.source().diagnostics;
                 for (const ImportedAsset& asset : scene.source().assets)
                     all.insert(all.end(), asset.diagnostics.begin(), asset.diagnostics.end());
                 return all;
             })
        .def_prop_rw("search_folders", &Scene::search_folders, &Scene::set_search_folders);
}

}  // namespace

void bind_scene(nb::module_& module) {
    bind_value(module);
    bind_description(module);
    nb::class_<LoadOptions>(module, "LoadOptions")
        .def(nb::init<>())
        .def_rw("definitions", &LoadOptions::definitions)
        .def_rw("search_folders", &LoadOptions::search_folders)
        .def_rw("frame", &LoadOptions::frame)
        .def_rw("environment", &LoadOptions::environment)
        .def_rw("aspect", &LoadOptions::aspect);
    module.def("load_scene", [](const std::string& path, const LoadOptions& options) {
        return without_gil([&] { return load_scene(path, options); });
    });
    module.def("node_types", node_types);
    module.def("parameter_kinds", parameter_kinds);
}

}  // namespace scrim::python
