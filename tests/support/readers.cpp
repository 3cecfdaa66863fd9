#include "tests/support/readers.h"

#include <zlib.h>

#include "core/io/file.h"
#include "integrator/aov/lpe_automaton.h"
#include "scene/formats/gltf/reader.h"
#include "scene/formats/materialx/document.h"
#include "scene/formats/meshes/curve_files.h"
#include "scene/formats/meshes/readers.h"
#include "scene/formats/mitsuba/reader.h"
#include "scene/formats/volume_file.h"

namespace scrim {
namespace {

void require(bool holds) {
    if (!holds) throw std::logic_error("a reader returned something unsound");
}

void check_mesh(Mesh mesh) {
    require(!mesh.faces.empty());
    for (const Face& face : mesh.faces) {
        for (const int32_t corner : face)
            require(corner >= 0 && size_t(corner) < mesh.vertices.size());
    }
    for (const auto& [name, attribute] : mesh.primvars)
        require(attribute.values.size() ==
                (attribute.is_per_face() ? mesh.faces.size() : mesh.vertices.size()));
    mesh.smooth_normals();
}

void check_xml(const std::string& path) { require(!read_mitsuba(path, {}).nodes().empty()); }

void check_materialx(const std::string& path) {
    const materialx::Document document(path);
    for (const std::string& name : document.material_names()) {
        const materialx::Network network = document.network_of(name);
        for (const materialx::ShaderNode& node : network.nodes) {
            for (const materialx::Input& input : node.inputs) network.node_behind(&input);
        }
    }
}

void check_gltf(const std::string& path) {
    SceneDescription scene;
    NodeWriter out(scene);
    std::vector<FileStamp> files;
    Diagnostics unheard;
    gltf::read({.path = path, .max_megabytes = 64, .has_cameras = true, .is_still = false},
               std::array{scene.add("shape", "gltf")}, out, files, unheard);
    for (const NodeId id : scene.nodes()) {
        std::map<std::string, Array> arrays;
        for (const Property& property : scene.node(id).properties) {
            if (const auto* array = std::get_if<Array>(&property.value))
                arrays.emplace(property.name, *array);
        }
        if (!arrays.contains("positions")) continue;
        const size_t count = arrays.at("positions").shape()[0];
        for (const int32_t index : arrays.at("indices").integers()) require(size_t(index) < count);
        for (const char* name : {"normals", "uvs", "joints", "vertex_color"})
            require(!arrays.contains(name) || arrays.at(name).shape()[0] == count);
    }
}

void check_curves(const std::string& path) {
    for (const auto& strand : read_strands(path, 1))
        require(!strand.empty() && strand.back().radius >= 0);
}

void check_volume(const std::string& path) {
    const VolumeFile volume = read_volume_file(path);
    require(volume.values.size() ==
            size_t(volume.sizes[0]) * volume.sizes[1] * volume.sizes[2] * volume.channels);
}

void check_expression(const std::string& path) {
    const LpeAutomaton automaton({{"test", read_file(path)}}, PathEvents({"default", "key"}));
    require(automaton.outcome(LpeAutomaton::start, 0)[0] <= 1);
}

template <class T>
std::string packed(std::initializer_list<T> values) {
    return {reinterpret_cast<const char*>(values.begin()), sizeof(T) * values.size()};
}

std::string serialized_sample() {
    const std::string mesh =
        packed<uint32_t>({0x1002}) + std::string("a\0", 2) + packed<uint64_t>({3, 1}) +
        packed<float>({0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 1}) + packed<uint32_t>({0, 1, 2});
    std::string stored(256, '\0');
    uLongf size = stored.size();
    compress2(reinterpret_cast<Bytef*>(stored.data()), &size,
              reinterpret_cast<const Bytef*>(mesh.data()), mesh.size(), Z_NO_COMPRESSION);
    const std::string one = packed<uint16_t>({0x041c, 4}) + stored.substr(0, size);
    return one + one + packed<uint64_t>({0, one.size()}) + packed<uint32_t>({2});
}

}  // namespace

const std::map<std::string, std::function<void(const std::string&)>>& checked_readers() {
    static const std::map<std::string, std::function<void(const std::string&)>> readers{
        {"xml", check_xml},
        {"materialx", check_materialx},
        {"gltf", check_gltf},
        {"obj", [](const std::string& path) { check_mesh(read_obj(path)); }},
        {"ply", [](const std::string& path) { check_mesh(read_ply(path)); }},
        {"serialized",
         [](const std::string& path) {
             for (const int index : {0, 1}) check_mesh(read_serialized(path, index));
         }},
        {"curves", check_curves},
        {"volume", check_volume},
        {"expression", check_expression}};
    return readers;
}

std::string sample_for(const std::string& reader) {
    const std::string assets = SCRIM_SOURCE_DIR "/assets/";
    if (reader == "xml") return read_file(assets + "examples/motion.xml");
    if (reader == "materialx") return read_file(assets + "examples/tiles.mtlx");
    if (reader == "gltf") return read_file(SCRIM_SOURCE_DIR "/tests/fuzz/gltf/plain.glb");
    if (reader == "obj") return read_file(assets + "examples/samples/pyramid.obj");
    if (reader == "ply") return read_file(assets + "examples/samples/pyramid.ply");
    if (reader == "serialized") return serialized_sample();
    if (reader == "curves")
        return "HAIR" + packed<uint32_t>({1, 2, 7, 1}) + std::string(108, '\0') +
               packed<uint16_t>({1}) + packed<float>({0, 0, 0, 0, 1, 0, 1, 1});
    if (reader == "volume")
        return "VOL\3" + packed<uint32_t>({1, 2, 1, 1, 1}) +
               packed<float>({0, 0, 0, 1, 1, 1, 0.25F, 0.75F});
    return "C<R[DS]'diffuse'>{1,3}(T|[^V]+)*.?[<L.'key'>O]";
}

}  // namespace scrim
