#include "tests/support/gltf_file.h"

#include "tests/support/image_files.h"

namespace scrim {

JsonValue json_of(std::string text) {
    std::ranges::replace(text, '\'', '"');
    return JsonValue::parse(text);
}

int GltfFile::add(const std::string& list, const JsonValue& item) {
    json[list].push_back(item);
    return int(json[list].size()) - 1;
}

int GltfFile::view(const std::string& bytes) {
    const int index =
        add("bufferViews",
            {{"buffer", 0}, {"byteOffset", binary.size()}, {"byteLength", bytes.size()}});
    binary += bytes + std::string(-bytes.size() % 4, '\0');
    json["buffers"] = {{{"byteLength", binary.size()}}};
    return index;
}

namespace {

JsonValue accessor_of(int view, int component, size_t count, int width) {
    return {{"bufferView", view},
            {"componentType", component},
            {"count", count / width},
            {"type", width == 1    ? "SCALAR"
                     : width == 16 ? "MAT4"
                                   : "VEC" + std::to_string(width)}};
}

}  // namespace

int GltfFile::floats(const std::vector<float>& values, int width) {
    return add("accessors", accessor_of(view(bytes_of(values)), 5126, values.size(), width));
}

int GltfFile::shorts(const std::vector<uint16_t>& values, int width) {
    return add("accessors", accessor_of(view(bytes_of(values)), 5123, values.size(), width));
}

int GltfFile::texture(const std::string& image) {
    const int source = add("images", {{"bufferView", view(image)}});
    return add("textures",
               {{"source", source}, {"sampler", add("samplers", "{'magFilter': 9728}")}});
}

JsonValue GltfFile::square() {
    JsonValue primitive;
    primitive["attributes"]["POSITION"] = floats({-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0}, 3);
    primitive["attributes"]["NORMAL"] = floats({0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1}, 3);
    primitive["attributes"]["TEXCOORD_0"] = floats({0, 1, 1, 1, 1, 0, 0, 0}, 2);
    primitive["indices"] = shorts({0, 1, 2, 0, 2, 3});
    return primitive;
}

JsonValue& GltfFile::add_card(const std::string& material, const std::string& node) {
    JsonValue primitive = square(), holder = json_of(node);
    primitive["material"] = add("materials", json_of(material));
    holder["mesh"] = mesh(primitive);
    add("nodes", holder);
    return json["meshes"].back()["primitives"][0];
}

void GltfFile::animate(int node, const std::string& path, const std::vector<float>& seconds,
                       const std::vector<float>& values, const std::string& interpolation) {
    JsonValue animation;
    animation["samplers"][0]["input"] = floats(seconds, 1);
    animation["samplers"][0]["output"] = floats(values, path == "weights"    ? 1
                                                        : path == "rotation" ? 4
                                                                             : 3);
    animation["samplers"][0]["interpolation"] = interpolation;
    animation["channels"][0] = {{"sampler", 0}, {"target", {{"node", node}, {"path", path}}}};
    add("animations", animation);
}

GltfFile GltfFile::with(const std::string& pointer, const std::string& value) const {
    GltfFile changed = *this;
    changed.json[JsonValue::json_pointer(pointer)] = json_of(value);
    return changed;
}

std::string GltfFile::as_glb() const {
    std::string text = json.dump();
    text.append(-text.size() % 4, ' ');
    const auto word = [](size_t number) { return bytes_of<uint32_t>({uint32_t(number)}); };
    const std::string chunks =
        word(text.size()) + "JSON" + text + word(binary.size()) + std::string("BIN\0", 4) + binary;
    return "glTF" + word(2) + word(12 + chunks.size()) + chunks;
}

std::string GltfFile::as_gltf(const std::string& buffer_uri) const {
    JsonValue whole = json;
    whole["buffers"][0]["uri"] = buffer_uri;
    return whole.dump(1);
}

std::string unlit(const std::string& base, const std::string& more) {
    return "{" + more + "'extensions': {'KHR_materials_unlit': {}}, 'pbrMetallicRoughness': {" +
           base + "}}";
}

std::string chalk(const std::string& more) {
    return "{" + more +
           "'pbrMetallicRoughness': {'metallicFactor': 0}, 'extensions': "
           "{'KHR_materials_specular': "
           "{'specularFactor': 0}}}";
}

GltfFile gltf_sample() {
    GltfFile file;
    file.texture(png_file(1, {octets({9, 9, 9, 200})}, 6));
    const int offsets = file.floats(std::vector(12, 0.5F), 3);
    const int joints = file.shorts(std::vector<uint16_t>(16), 4),
              weights = file.floats(std::vector(16, 0.25F), 4);
    JsonValue& primitive = file.add_card(
        "{'alphaMode': 'MASK', 'normalTexture': {'index': 0}, 'pbrMetallicRoughness': "
        "{'baseColorTexture': {'index': 0}}}",
        "{'skin': 0, 'weights': [0.5]}");
    primitive["targets"][0]["POSITION"] = offsets;
    primitive["attributes"].update({{"JOINTS_0", joints}, {"WEIGHTS_0", weights}});
    file.add("nodes", "{'children': [2], 'camera': 0, 'translation': [0, 0, 5]}");
    file.add("nodes", "{'mesh': 0, 'extensions': {'KHR_lights_punctual': {'light': 0}}}");
    file.add("skins", "{'joints': [2]}");
    file.add("cameras", "{'type': 'perspective', 'perspective': {'yfov': 1, 'znear': 0.1}}");
    file.animate(2, "translation", {0, 1}, {0, 0, -5, 1, 0, -5});
    return file.with("/extensions/KHR_lights_punctual/lights", "[{'type': 'spot'}]")
        .with("/accessors/0/sparse",
              "{'count': 1, 'indices': {'bufferView': 2, 'componentType': 5121}, 'values': "
              "{'bufferView': 1}}");
}

std::string front_view(int samples, const std::string& more) {
    return path_tracer() +
           plugin(
               "sensor", "orthographic",
               to_world("<scale x='2' y='2'/><lookat origin='0,0,9' target='0,0,0' up='0,1,0'/>") +
                   film(16, 16) + plugin("sampler", "sobol", integer("sample_count", samples)) +
                   more);
}

float FrontPicture::at(float x, float y, int channel) const {
    return image.pixel(int((2 - y) * 4) * 16 + int((x + 2) * 4))[channel];
}

float FrontPicture::total() const {
    float sum = 0;
    for (size_t pixel = 0; pixel < 256; ++pixel) sum += image.pixel(pixel)[0] / 16;
    return sum;
}

Vec2f FrontPicture::centroid() const {
    Vec2f sum{0, 0};
    for (int row = 0; row < 16; ++row) {
        for (int column = 0; column < 16; ++column) {
            const Vec2f point{(float(column) + 0.5F) / 4 - 2, 2 - (float(row) + 0.5F) / 4};
            sum = sum + point * (at(point.x, point.y) / 16);
        }
    }
    return sum * (1 / total());
}

FrontPicture render_front(const Workspace& workspace, const std::string& body,
                          RenderSettings settings) {
    settings.strict = true;
    Session session(test_context(), load_scene(workspace.write_scene(body)), std::move(settings));
    session.render();
    return {session.image(), session.info()};
}

std::string placed(const Workspace& workspace, const GltfFile& file, const std::string& body) {
    workspace.write("asset.glb", file.as_glb());
    return "<shape type='gltf' id='asset'>" + text("filename", "asset.glb") + body + "</shape>";
}

}  // namespace scrim
