#include <gmock/gmock.h>

#include "tests/support/gltf_file.h"
#include "tests/support/image_files.h"

namespace scrim {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class GltfFaults : public GltfTest {
protected:
    GltfFaults() { file = gltf_sample(); }

    /// The warnings and errors.
    std::string said_of(const std::string& contents, const std::string& name = "a.glb") const {
        Diagnostics found;
        load_shot(workspace.write(name, contents), {}, found);
        std::string lines;
        for (const Diagnostic& entry : found.entries())
            lines += entry.severity == Severity::note ? "" : entry.message() + "\n";
        return lines;
    }
    std::string said_of(const GltfFile& asset) const { return said_of(asset.as_glb()); }
};

TEST_F(GltfFaults, NameTheirPath) {
    ASSERT_EQ(said_of(file), "");
    const std::string primitive = "/meshes/0/primitives/0";
    for (const auto& [pointer, value, message] : std::vector<std::array<std::string, 3>>{
             {"/asset/version", "'1.0'", "asset.version: it is \"1.0\", and Scrim reads glTF 2"},
             {"/nodes/0/mesh", "7", "nodes[0].mesh: it is 7, and meshes has 1 item"},
             {"/nodes/0/mesh", "-1", "nodes[0].mesh: it must be a whole number"},
             {"/nodes/0/mesh", "0.5", "nodes[0].mesh: it must be a whole number"},
             {"/nodes/1/translation", "[1, 2]", "nodes[1].translation: it must have 3 numbers"},
             {"/nodes/1/translation/1", "'up'", "nodes[1].translation[1]: it must be a number"},
             {"/nodes/1", "[]", "nodes[1]: it must be an object"},
             {"/nodes/1", "null", "nodes[1]: it is missing"},
             {"/nodes/2/children", "[1]", "nodes[1]: it is its own ancestor"},
             {"/nodes/0/children", "[2]",
              "nodes[1].children[0]: it is already a child of nodes[0]"},
             {"/buffers/0/byteLength", "99999",
              "buffers[0].byteLength: it is 99999, and the data has"},
             {"/bufferViews/4/byteOffset", "1e12", "bufferViews[4]: it ends at byte 1000000000048"},
             {"/bufferViews/4/byteLength", "18446744073709551615",
              "bufferViews[4].byteLength: it must be"},
             {"/bufferViews/4/byteStride", "4",
              "accessors[3]: it has elements that are larger than"},
             {"/accessors/3/count", "5", "accessors[3]: it needs 60 bytes"},
             {"/accessors/3/count", "0", "primitives[0]: warning: it has no vertices"},
             {"/accessors/4/count", "0", "accessors[4].count: it must be from 1"},
             {"/accessors/3/byteOffset", "4", "accessors[3]: it needs 52 bytes"},
             {"/accessors/3/type", "'VEC2'",
              "accessors[3].type: it is \"VEC2\", where VEC3 is needed"},
             {"/accessors/3/componentType", "5124", "accessors[3].componentType: it is no type"},
             {"/accessors/4/count", "3",
              "attributes.NORMAL: it has 3 elements, and POSITION has 4"},
             {"/accessors/6/bufferView", "4", "primitives[0].indices: it has 49024 in element 1"},
             {"/accessors/0/sparse/count", "5", "accessors[0].sparse.count: it must be from 1 to"},
             {"/accessors/0/sparse/indices/bufferView", "0",
              "accessors[0].sparse.indices: it has 137"},
             {"/accessors/1/bufferView", "3",
              "attributes.JOINTS_0: it has 16000, and the skin has 1 joint"},
             {primitive + "/mode", "7", "primitives[0].mode: it must be from 0 to 6"},
             {primitive + "/extensions", "{'KHR_draco_mesh_compression': {'bufferView': 1}}",
              "KHR_draco_mesh_compression: it holds no mesh"},
             {"/bufferViews/4/extensions",
              "{'EXT_meshopt_compression': {'buffer': 0, 'byteLength': 40, 'count': 4, "
              "'byteStride': 12}}",
              "EXT_meshopt_compression: it has damaged data"},
             {"/bufferViews/4/extensions",
              "{'EXT_meshopt_compression': {'buffer': 0, 'byteLength': 40, 'count': 4, "
              "'byteStride': 3}}",
              "byteStride: it does not suit"},
             {"/nodes/0/weights", "[1, 1]", "nodes[0].weights: it must have 1 number"},
             {"/skins/0/joints/0", "3", "skins[0].joints[0]: it is 3, and nodes has 3 items"},
             {"/animations/0/samplers/0/output", "3",
              "samplers[0].output: it has 12 numbers, and its input needs 6"},
             {"/materials/0/alphaMode", "'CLIP'", "materials[0].alphaMode: it cannot be \"CLIP\""},
             {"/materials/0/normalTexture/index", "1", "materials[0].normalTexture.index: it is 1"},
             {"/images/0/bufferView", "1", "images[0]: cannot read the image: it is no PNG"},
             {"/bufferViews/0/byteLength", "50", "images[0]: cannot read the image"},
             {"/cameras/0/perspective/yfov", "0",
              "cameras[0].perspective.yfov: it must be above 0"},
             {"/materials/0/pbrMetallicRoughness/roughnessFactor", "2",
              "roughnessFactor: warning: it is 2, and is taken as 1"}})
        EXPECT_THAT(said_of(file.with(pointer, value)),
                    AllOf(HasSubstr("a.glb: "), HasSubstr(message)))
            << pointer;

    file.binary.replace(file.json["bufferViews"][4]["byteOffset"].get<size_t>() + 12, 4,
                        bytes_of<float>({infinity}));
    EXPECT_THAT(said_of(file), HasSubstr("accessors[3]: it has a NaN or an infinity in element 1"));
}

TEST_F(GltfFaults, ThatViewersForgiveLeaveAPicture) {
    EXPECT_EQ(
        said_of(file.with("/nodes/0/name", "7").with("/cameras/0/perspective/aspectRatio", "0")),
        "");
    file.binary.replace(file.json["bufferViews"][5]["byteOffset"].get<size_t>(), 4,
                        bytes_of<float>({std::nanf("")}));
    EXPECT_THAT(said_of(file),
                HasSubstr("accessors[4]: warning: it has a NaN or an infinity in element 0"));
}

TEST_F(GltfFaults, InTheContainerAreNamed) {
    const std::string whole = file.as_glb();
    EXPECT_THAT(said_of(whole.substr(0, 500)),
                HasSubstr("header: the file is cut off after 500 bytes"));
    EXPECT_THAT(said_of(std::string(whole).replace(12, 4, "\xff\xff\xff\xff")),
                HasSubstr("chunk 0: its 4294967295 bytes run past"));
    EXPECT_THAT(said_of("{\n  \"asset\": ,\n}", "a.gltf"),
                HasSubstr("a.gltf:2:12: its JSON is malformed"));
    EXPECT_THAT(said_of(std::string(100000, '['), "a.gltf"), HasSubstr("nests more than 256 deep"));
    EXPECT_THAT(said_of("version https://git-lfs.github.com/spec/v1"), HasSubstr("git lfs pull"));
}

TEST_F(GltfFaults, AnUnknownExtensionIsRefusedOnlyIfItIsRequired) {
    file = file.with("/extensionsUsed", "['KHR_materials_ior', 'KHR_texture_basisu']");
    EXPECT_THAT(said_of(file),
                HasSubstr("extensionsUsed[1]: warning: it names \"KHR_texture_basisu\""));
    EXPECT_THAT(
        said_of(file.with("/extensionsRequired", "['KHR_texture_basisu']")),
        HasSubstr("extensionsRequired[0]: the file needs the extension \"KHR_texture_basisu\""));
}

TEST_F(GltfFaults, OnlyFilesBesideTheAssetAreRead) {
    const std::string whole_path = workspace.write("a.bin", file.binary);
    ASSERT_EQ(said_of(file.as_gltf("a.bin"), "a.gltf"), "");
    for (const std::string& uri :
         {std::string("https://example.invalid/a.bin"), std::string("//example.invalid/a.bin"),
          "file://" + whole_path, whole_path, std::string("a.bin%00")})
        EXPECT_THAT(said_of(file.as_gltf(uri), "a.gltf"),
                    AllOf(HasSubstr("buffers[0].uri: it is"), HasSubstr("fetches nothing")));
    for (const char* uri : {"b.bin", "."})
        EXPECT_THAT(said_of(file.as_gltf(uri), "a.gltf"),
                    HasSubstr("which is no file beside the asset"));
    EXPECT_THAT(said_of(file.as_gltf("data:;base64,A!"), "a.gltf"), HasSubstr("is not in base64"));
}

TEST_F(GltfFaults, BombsAreRefusedBeforeTheyAreUnpacked) {
    const auto is_too_large = HasSubstr("raise \"max_megabytes\"");
    EXPECT_THAT(said_of(file.with("/accessors/3",
                                  "{'componentType': 5126, 'type': 'VEC3', 'count': 200000000}")),
                AllOf(HasSubstr("accessors[3].count"), is_too_large));
    EXPECT_THAT(said_of(file.with("/bufferViews/4/extensions",
                                  "{'EXT_meshopt_compression': {'buffer': 0, 'byteLength': 40, "
                                  "'count': 1e12, 'byteStride': 12}}")),
                is_too_large);

    const std::string claims =
        std::string("DRACO\2\2\1\0\0\0", 11) + "\xff\xff\xff\x7f\xff\xff\xff\x7f";
    GltfFile packed = file;
    packed.json["meshes"][0]["primitives"][0]["extensions"]["KHR_draco_mesh_compression"]
               ["bufferView"] = packed.view(claims);
    EXPECT_THAT(said_of(packed), is_too_large);

    const auto with_image = [&](uint32_t side) {
        GltfFile changed = file;
        changed.binary.replace(16, 8, big_endian({side, side}));
        return changed;
    };
    EXPECT_THAT(said_of(with_image(16000)), AllOf(HasSubstr("images[0]"), is_too_large));
    EXPECT_THAT(said_of(with_image(20000)), HasSubstr("no side may be above 16384"));
    GltfFile deep = with_image(8000);
    deep.binary[24] = 16;  // Bits in a channel.
    EXPECT_THAT(said_of(deep), is_too_large);

    // One accessor of zeros, drawn again and again.
    GltfFile repeated;
    repeated.add("accessors", "{'componentType': 5126, 'type': 'VEC3', 'count': 300000}");
    for (int copy = 0; copy < 1000; ++copy)
        repeated.add("nodes",
                     {{"mesh", repeated.mesh(json_of("{'attributes': {'POSITION': 0}}"))}});
    EXPECT_THAT(said_of(repeated), is_too_large);

    GltfFile chain;
    for (int depth = 1; depth < 2000; ++depth) chain.add("nodes", {{"children", {depth}}});
    chain.add("nodes", "{}");
    EXPECT_THAT(said_of(chain), HasSubstr("more than 900 nodes deep"));
}

TEST_F(GltfFaults, NoValueInAnyPlaceDoesWorseThanARefusal) {
    const JsonValue places = file.json.flatten();
    int refusals = 0;
    for (const auto& [pointer, value] : places.items()) {
        for (const char* other :
             {"null", "0", "1", "-1", "3", "1e39", "1e-39", "'a'", "[]", "{}"}) {
            Session session(
                test_context(),
                load_scene(workspace.write("a.glb", file.with(pointer, other).as_glb())),
                {.spp = 1, .resolution = {{2, 2}}, .frame = 3});
            try {
                session.render();
                EXPECT_EQ(session.stats().invalid_samples, 0) << pointer << " " << other;
            } catch (const InputError&) {
                ++refusals;
            }
        }
    }
    EXPECT_GT(refusals, 5 * places.size());
}

}  // namespace
}  // namespace scrim
