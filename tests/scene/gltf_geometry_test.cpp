#include <draco/compression/encode.h>
#include <draco/mesh/triangle_soup_mesh_builder.h>
#include <gmock/gmock.h>
#include <meshoptimizer.h>

#include "tests/support/gltf_file.h"

namespace scrim {
namespace {

using GltfGeometry = GltfTest;

std::string base64_of(const std::string& bytes) {
    constexpr std::string_view letters =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string text;
    for (size_t bit = 0; bit < 8 * bytes.size(); bit += 6) {
        const unsigned pair = uint8_t(bytes[bit / 8]) << 8 | uint8_t(bytes[bit / 8 + 1]);
        text += letters[pair >> (10 - bit % 8) & 63];
    }
    return text + std::string(-text.size() % 4, '=');
}

TEST_F(GltfGeometry, IsTheSameFromEveryContainer) {
    file.add_card(unlit(), "{'translation': [0.5, 0.25, 0]}");
    const FrontPicture binary = look(file);
    EXPECT_NEAR(binary.total(), 4, 1e-4);
    workspace.write("my data.bin", file.binary);
    for (const std::string& text :
         {file.as_gltf("my%20data.bin"), "\xEF\xBB\xBF" + file.as_gltf("my data.bin"),
          file.as_gltf("data:application/octet-stream;base64," + base64_of(file.binary))}) {
        workspace.write("a.gltf", text);
        const FrontPicture other = render_front(
            workspace, front_view() + shape("gltf", scrim::text("filename", "a.gltf")));
        EXPECT_EQ(other.image.values, binary.image.values);
    }
}

TEST_F(GltfGeometry, FollowsStridesNormalisedIntegersAndSparseValues) {
    JsonValue& primitive = file.add_card(unlit());
    // After a word to skip, each vertex has a fourth byte to skip. -128 also stands for -1.
    const int view = file.view(bytes_of<int8_t>(
        {9, 9, 9, 9, -128, -127, 0, 9, 127, -127, 0, 9, 127, 127, 0, 9, -127, 127, 0, 9}));
    file.json["bufferViews"][view]["byteStride"] = 4;
    JsonValue accessor = json_of(
        "{'componentType': 5120, 'normalized': true, 'type': 'VEC3', 'count': 4, 'byteOffset': 4}");
    accessor["bufferView"] = view;
    primitive["attributes"]["POSITION"] = file.add("accessors", accessor);
    primitive["indices"] =
        file.add("accessors", {{"bufferView", file.view(bytes_of<uint8_t>({0, 1, 2, 0, 2, 3}))},
                               {"componentType", 5121},
                               {"type", "SCALAR"},
                               {"count", 6}});
    EXPECT_NEAR(look(file).total(), 4, 1e-4);

    JsonValue sparse = json_of("{'count': 1, 'indices': {'componentType': 5125}}");
    sparse["indices"]["bufferView"] = file.view(bytes_of<uint32_t>({2}));
    sparse["values"]["bufferView"] = file.view(bytes_of<int8_t>({0, 127, 0}));
    file.json["accessors"][4]["sparse"] = sparse;
    const FrontPicture trapezium = look(file);
    EXPECT_NEAR(trapezium.total(), 3, 0.02);
    EXPECT_EQ(trapezium.at(0.9F, 0.9F), 0);
}

TEST_F(GltfGeometry, StripsAndFansFaceForwards) {
    JsonValue& primitive = file.add_card(unlit());
    primitive.update({{"mode", 5}, {"indices", file.shorts({3, 0, 2, 1})}});
    EXPECT_NEAR(look(file).total(), 4, 1e-4);
    primitive.erase("indices");
    primitive["mode"] = 6;
    EXPECT_NEAR(look(file).total(), 4, 1e-4);
}

TEST_F(GltfGeometry, DrawsLinesAndPointsWithAWidth) {
    JsonValue& primitive = file.add_card(unlit());
    primitive.erase("indices");
    const auto lit_at = [&](int mode) {
        primitive["mode"] = mode;
        const FrontPicture picture = look(file, number("line_width", 0.1));
        std::string
            marks;  // At a corner, and then along the bottom, the right, the left and the middle.
        for (const auto& [x, y] : {Vec2f{0.99F, 0.99F}, {0, -1}, {1, 0}, {-1, 0}, {0, 0}})
            marks += picture.at(x, y) > 0.1F ? '#' : '.';
        return marks;
    };
    EXPECT_EQ(lit_at(0), "#....");
    EXPECT_EQ(lit_at(1), "##...");
    EXPECT_EQ(lit_at(2), "####.");
    EXPECT_EQ(lit_at(3), "###..");
}

TEST_F(GltfGeometry, ComposesItsNodes) {
    // Scaled to 1 by 0.5, turned a quarter, moved right, and then by its parent doubled in x and
    // raised.
    file.add_card(unlit(),
                  "{'scale': [0.5, 0.25, 1], 'rotation': [0, 0, 0.70710678, 0.70710678], "
                  "'translation': [0.5, 0, 0]}");
    file.add("nodes", "{'children': [0], 'matrix': [2,0,0,0, 0,1,0,0, 0,0,1,0, 0,1,0,1]}");
    const FrontPicture picture = look(file);
    EXPECT_NEAR(picture.total(), 1, 1e-3);
    EXPECT_NEAR(picture.centroid().x, 1, 1e-3);
    EXPECT_NEAR(picture.centroid().y, 1, 1e-3);
    EXPECT_NEAR(picture.at(0.6F, 1.4F), 1, 1e-3);
}

TEST_F(GltfGeometry, DrawsOnlyItsSceneAndItsVisibleNodes) {
    file.add_card(unlit(), "{'translation': [-1, 0, 0]}");
    file.add_card(unlit(), "{'translation': [1, 0, 0]}");
    file.add("nodes", "{'children': [1]}");
    file =
        file.with("/scenes", "[{'nodes': [0], 'name': 'left'}, {'nodes': [2]}, {'nodes': [0, 2]}]");
    EXPECT_NEAR(look(file.with("/scene", "1")).centroid().x, 1, 1e-3);
    EXPECT_NEAR(look(file.with("/scene", "1"), text("scene", "left")).centroid().x, -1, 1e-3);
    EXPECT_NEAR(
        look(file.with("/scene", "2")
                 .with("/nodes/2/extensions", "{'KHR_node_visibility': {'visible': false}}"))
            .centroid()
            .x,
        -1, 1e-3);
}

TEST_F(GltfGeometry, InstancesAMeshThatIsUsedTwice) {
    file.add_card(unlit(), "{'translation': [-1, 1, 0], 'scale': [0.5, 0.5, 1]}");
    file.add("nodes", "{'mesh': 0, 'translation': [1, 1, 0], 'scale': [-0.5, 0.5, 1]}");
    const int node = file.add("nodes", "{'mesh': 0, 'translation': [0, -1, 0]}");
    file.json["nodes"][node]["extensions"]["EXT_mesh_gpu_instancing"]["attributes"] = {
        {"TRANSLATION", file.floats({-1, 0, 0, 1, 0, 0}, 3)},
        {"SCALE", file.floats({0.5, 0.5, 1, 0.25, 0.25, 1}, 3)}};
    const FrontPicture picture = look(file);
    EXPECT_EQ(picture.info.triangles, 2);
    EXPECT_EQ(picture.info.instances, 4);
    EXPECT_NEAR(picture.total(), 3.25, 1e-3);
    EXPECT_EQ(picture.at(1.4F, -1), 0);
}

TEST_F(GltfGeometry, HidesSingleSidedBacksFromTheCamera) {
    file.add_card(unlit());
    file.add_card(unlit("'baseColorFactor': [0.25, 0, 0, 1]"), "{'translation': [0, 0, -1]}");
    for (const bool is_flat : {false, true}) {
        if (is_flat) file.json["meshes"][0]["primitives"][0]["attributes"].erase("NORMAL");
        EXPECT_NEAR(look(file.with("/nodes/0/scale", "[-1, 1, 1]")).at(0, 0), 1, 1e-4);
        const GltfFile turned = file.with("/nodes/0/scale", "[1, 1, -1]");
        EXPECT_NEAR(look(turned).at(0, 0), 0.25, 1e-4);
        EXPECT_NEAR(look(turned.with("/materials/0/doubleSided", "true")).at(0, 0), 1, 1e-4);
        // Back to back, in one place.
        EXPECT_NEAR(look(turned.with("/nodes/1/translation", "[0, 0, 0]")).total(), 1, 1e-4);
    }
    const FrontPicture depth = render_front(
        workspace, front_view() + placed(workspace, file.with("/nodes/0/rotation", "[0, 1, 0, 0]")),
        {.aovs = {"Z"}});
    EXPECT_NEAR(depth.at(0, 0, int(depth.image.find_channel("Z").value())), 10, 0.02);
}

TEST_F(GltfGeometry, DecodesDraco) {
    draco::TriangleSoupMeshBuilder builder;
    builder.Start(2);
    const int positions =
                  builder.AddAttribute(draco::GeometryAttribute::POSITION, 3, draco::DT_FLOAT32),
              colors = builder.AddAttribute(draco::GeometryAttribute::COLOR, 3, draco::DT_UINT8);
    const std::array<std::array<float, 3>, 4> corners{
        {{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}}};
    const std::array<uint8_t, 3> color{51, 0, 0};
    for (const int face : {0, 1}) {
        builder.SetAttributeValuesForFace(positions, draco::FaceIndex(face), &corners[0],
                                          &corners[face + 1], &corners[face + 2]);
        builder.SetAttributeValuesForFace(colors, draco::FaceIndex(face), &color, &color, &color);
    }
    const std::unique_ptr<draco::Mesh> mesh = builder.Finalize();
    for (const int method : {draco::MESH_SEQUENTIAL_ENCODING, draco::MESH_EDGEBREAKER_ENCODING}) {
        draco::Encoder encoder;
        encoder.SetEncodingMethod(method);
        encoder.SetAttributeQuantization(draco::GeometryAttribute::POSITION, 12);
        draco::EncoderBuffer buffer;
        ASSERT_TRUE(encoder.EncodeMeshToBuffer(*mesh, &buffer).ok());

        GltfFile packed;
        JsonValue primitive =
            json_of("{'material': 0, 'attributes': {'POSITION': 0, 'COLOR_0': 1}}");
        packed.add("accessors", "{'componentType': 5126, 'type': 'VEC3', 'count': 4}");
        packed.add("accessors",
                   "{'componentType': 5121, 'type': 'VEC3', 'count': 4, 'normalized': true}");
        primitive["extensions"]["KHR_draco_mesh_compression"] = {
            {"bufferView", packed.view({buffer.data(), buffer.size()})},
            {"attributes", {{"POSITION", 0}, {"COLOR_0", 1}}}};
        packed.add("materials", json_of(unlit()));
        packed.add("nodes", {{"mesh", packed.mesh(primitive)}});
        EXPECT_NEAR(look(packed).total(), 4 * 0.2, 1e-3);
    }
}

TEST_F(GltfGeometry, DecodesMeshopt) {
    file.add_card(unlit());
    const auto pack = [&](int view, std::vector<uint8_t> bytes, size_t size, const char* settings) {
        bytes.resize(size);
        JsonValue extension = file.json["bufferViews"][file.view(bytes_of(bytes))];
        extension.update(json_of(settings));
        file.json["bufferViews"][view].update(
            {{"buffer", 1}, {"extensions", {{"EXT_meshopt_compression", extension}}}});
    };
    // A mantissa of 24 bits under an exponent of -1.
    const auto half_of = [](int number) { return 0xff000000U | (uint32_t(number) & 0xffffffU); };
    std::vector<uint32_t> halves;
    for (const int number : {-2, -2, 0, 3, -2, 0, 3, 2, 0, -2, 2, 0})
        halves.push_back(half_of(number));
    std::vector<uint8_t> bytes(1000);
    size_t size = meshopt_encodeVertexBuffer(bytes.data(), bytes.size(), halves.data(), 4, 12);
    pack(0, bytes, size,
         "{'mode': 'ATTRIBUTES', 'filter': 'EXPONENTIAL', 'count': 4, 'byteStride': 12}");
    const std::array<uint32_t, 6> indices{0, 1, 2, 0, 2, 3};
    size = meshopt_encodeIndexBuffer(bytes.data(), bytes.size(), indices.data(), 6);
    pack(3, bytes, size, "{'mode': 'TRIANGLES', 'count': 6, 'byteStride': 2}");
    file.add("buffers",
             "{'byteLength': 200, 'extensions': {'EXT_meshopt_compression': {'fallback': true}}}");
    EXPECT_NEAR(look(file).total(), 5, 1e-3);
}

}  // namespace
}  // namespace scrim
