#include <gmock/gmock.h>
#include <webp/encode.h>

#include "tests/support/gltf_file.h"
#include "tests/support/image_files.h"

namespace scrim {
namespace {

class GltfShading : public GltfTest {
protected:
    /// Its reds are 255 and 188 on top, over 0 and 128. The top right has an alpha of 0.4.
    GltfShading() {
        file.texture(png_file(
            2, {octets({255, 0, 0, 255, 188, 0, 0, 102}), octets({0, 0, 0, 255, 128, 0, 0, 255})},
            6, png_chunk("gAMA", big_endian({100000}))));
    }

    static std::vector<float> quarters(const FrontPicture& picture) {
        return {picture.at(-0.6F, 0.6F), picture.at(0.6F, 0.6F), picture.at(-0.6F, -0.6F),
                picture.at(0.6F, -0.6F)};
    }

    static auto are_near(const std::vector<float>& values, float tolerance = 1e-3F) {
        return testing::Pointwise(testing::FloatNear(tolerance), values);
    }

    /// `node` turns and moves it.
    void add_light(const std::string& light, const std::string& node) {
        JsonValue &lights = file.json["extensions"]["KHR_lights_punctual"]["lights"],
                  holder = json_of(node);
        holder["extensions"]["KHR_lights_punctual"]["light"] = lights.size();
        lights.push_back(json_of(light));
        file.add("nodes", holder);
    }

    /// A card of this material must look as it does in an `openpbr` with these parameters.
    void expect_same(const std::string& material, const std::string& parameters) {
        GltfFile own = file;
        own.add_card(material, "{'rotation': [0.3, 0.2, 0.1, 0.9]}");
        const std::string stage =
            front_view() + emitter("constant", rgb("radiance", "0.2")) +
            emitter("point", "<point name='position' x='2' y='-2' z='3'/>" + rgb("intensity", "9"));
        const FrontPicture read = render_front(workspace, stage + placed(workspace, own));
        const FrontPicture stated =
            render_front(workspace, stage + placed(workspace, own, bsdf("openpbr", parameters)));
        EXPECT_THAT(read.image.values, are_near(stated.image.values, 2e-3F)) << material;
    }

    static constexpr float bright = 0.5029F, dim = 0.2159F;  // 188 and 128, from sRGB.
};

TEST_F(GltfShading, ReadsColoursAsSrgbFromTheTopLeftWhateverTheirTags) {
    file.add_card(unlit("'baseColorTexture': {'index': 0}, 'baseColorFactor': [0.5, 1, 1, 1]"));
    EXPECT_THAT(quarters(look(file)), are_near({0.5, bright / 2, 0, dim / 2}));
}

TEST_F(GltfShading, ReadsWebP) {
    const std::string pixel = octets({188, 0, 0, 255});
    uint8_t* webp = nullptr;
    const size_t size =
        WebPEncodeLosslessRGBA(reinterpret_cast<const uint8_t*>(pixel.data()), 1, 1, 4, &webp);
    file.texture({webp, webp + size});
    WebPFree(webp);
    file.add_card(unlit("'baseColorTexture': {'index': 0}"));
    EXPECT_NEAR(
        look(file.with("/textures/0/extensions", "{'EXT_texture_webp': {'source': 1}}")).total(),
        4 * bright, 1e-3);
}

TEST_F(GltfShading, TransformsAndWrapsItsTextures) {
    JsonValue& primitive = file.add_card(unlit("'baseColorTexture': {'index': 0}"));
    primitive["attributes"]["TEXCOORD_1"] = file.floats({1, 1, 0, 1, 0, 0, 1, 0}, 2);
    const auto transformed = [&](const std::string& transform, const std::string& wrap = "10497") {
        return quarters(look(file.with("/samplers/0/wrapS", wrap)
                                 .with("/materials/0/pbrMetallicRoughness/baseColorTexture/"
                                       "extensions/KHR_texture_transform",
                                       transform)));
    };
    // u' = v and v' = 1 - u.
    EXPECT_THAT(transformed("{'rotation': 1.5707963, 'offset': [0, 1]}"),
                are_near({0, 1, dim, bright}));
    EXPECT_THAT(transformed("{'scale': [1, 0.5]}"), are_near({1, bright, 1, bright}));
    EXPECT_THAT(transformed("{'texCoord': 1}"), are_near({bright, 1, dim, 0}));
    EXPECT_THAT(transformed("{'offset': [1, 0]}", "33648"), are_near({bright, 1, dim, 0}));
    EXPECT_THAT(transformed("{'offset': [1, 0]}", "33071"), are_near({bright, bright, dim, dim}));
}

TEST_F(GltfShading, TakesAlphaByItsMode) {
    file.add_card(unlit("'baseColorTexture': {'index': 0}"));
    const auto top_right = [&](const GltfFile& asset) {
        return render_front(workspace, front_view(1024) + placed(workspace, asset)).at(0.6F, 0.6F) /
               bright;
    };
    EXPECT_NEAR(top_right(file), 1, 1e-3);
    file = file.with("/materials/0/alphaMode", "'MASK'");
    EXPECT_EQ(top_right(file), 0);
    EXPECT_NEAR(top_right(file.with("/materials/0/alphaCutoff", "0.39")), 1, 1e-3);
    EXPECT_NEAR(top_right(file.with("/materials/0/alphaMode", "'BLEND'")), 0.4, 1e-3);
}

TEST_F(GltfShading, MultipliesByVertexColoursWhereThereAreAny) {
    file.add_card(unlit("'baseColorFactor': [0.8, 1, 1, 1]", "'alphaMode': 'BLEND',"),
                  "{'translation': [-1, 0, 0]}");
    file.json["meshes"][0]["primitives"][0]["attributes"]["COLOR_0"] =
        file.floats(std::vector(16, 0.5F), 4);
    file.add_card(unlit(), "{'translation': [1, 0, 0]}")["material"] = 0;
    const FrontPicture picture = look(file);
    EXPECT_NEAR(picture.at(-1, 0), 0.2, 1e-3);
    EXPECT_NEAR(picture.at(1, 0), 0.8, 1e-3);
}

TEST_F(GltfShading, PicksAVariant) {
    file.add_card(unlit())["extensions"] =
        json_of("{'KHR_materials_variants': {'mappings': [{'material': 1, 'variants': [1]}]}}");
    file.add("materials", json_of(unlit("'baseColorFactor': [0.25, 0, 0, 1]")));
    file = file.with("/extensions/KHR_materials_variants/variants",
                     "[{'name': 'plain'}, {'name': 'dark'}]");
    EXPECT_NEAR(look(file, text("variant", "plain")).total(), 4, 1e-3);
    EXPECT_NEAR(look(file, text("variant", "dark")).total(), 1, 1e-3);
}

TEST_F(GltfShading, PointsTheGreenOfANormalMapUpTheImage) {
    // It leans 0.1 along u, and 0.2 up the image.
    file.texture(png_file(1, {big_endian({36044, 39321, 64705}, 2)}, 2, "", 16));
    file.add_card(chalk("'normalTexture': {'index': 1},"));
    add_light("{'type': 'directional'}", "{'rotation': [-0.2, 0.1, 0, 0.974679]}");
    const Vec3f to_light = rotation_by(Vec3f(-0.2F, 0.1F, 0), 0.974679F).z;
    const auto expect_normal = [&](const GltfFile& asset, float x, float y) {
        EXPECT_NEAR(pi * look(asset).at(0.1F, 0.1F), dot(normalize(Vec3f(x, y, 0.9747F)), to_light),
                    0.01)
            << x << " " << y;
    };
    expect_normal(file, 0.1F, 0.2F);
    expect_normal(file.with("/materials/0/normalTexture/scale", "-0.5"), -0.05F, -0.1F);
    expect_normal(file.with("/nodes/0/scale", "[-1, 1, 1]"), -0.1F, 0.2F);
    JsonValue& attributes = file.json["meshes"][0]["primitives"][0]["attributes"];
    attributes["TEXCOORD_0"] = file.floats({0, 0, 1, 0, 1, 1, 0, 1}, 2);
    expect_normal(file, 0.1F, -0.2F);
    attributes["TANGENT"] = file.floats({0, 1, 0, -1, 0, 1, 0, -1, 0, 1, 0, -1, 0, 1, 0, -1}, 4);
    expect_normal(file, 0.2F, 0.1F);
}

TEST_F(GltfShading, MapsItsMaterialsOntoOpenPbr) {
    const auto with = [](const std::string& extension, const std::string& values) {
        return "{'doubleSided': true, 'pbrMetallicRoughness': {'metallicFactor': 0, "
               "'roughnessFactor': 0.5, 'baseColorFactor': [0.5, 0.5, 0.5, 1]}, 'extensions': "
               "{'KHR_materials_" +
               extension + "': {" + values + "}}}";
    };
    const std::string grey = rgb("base_color", "0.5"),
                      base = grey + number("specular_roughness", 0.5);
    // Linear channels of 0.2, 0.4, 0.6 and 0.8.
    file.texture(png_file(1, {octets({51, 102, 153, 204})}, 6));
    const std::string map = "Texture': {'index': 1}";

    expect_same("{}", rgb("base_color", "1") + number("base_metalness", 1) +
                          number("specular_roughness", 1));
    expect_same(
        "{'pbrMetallicRoughness': {'metallicRoughness" + map + "}}",
        rgb("base_color", "1") + number("base_metalness", 0.6) + number("specular_roughness", 0.4));
    expect_same(with("ior", "'ior': 2"), base + number("specular_ior", 2));
    expect_same(with("specular", "'specularColorFactor': [5, 1, 0], 'specular" + map),
                base + number("specular_reflection_scale", 0.8) + rgb("specular_f0_tint", "5,1,0"));
    expect_same(
        with("clearcoat", "'clearcoatFactor': 1, 'clearcoatRoughnessFactor': 1, 'clearcoat" + map +
                              ", 'clearcoatRoughness" + map),
        base + number("coat_weight", 0.2) + number("coat_roughness", 0.4) +
            number("coat_ior", 1.5) + number("coat_darkening", 0) +
            flag("coat_affects_base", false));
    expect_same(
        with(
            "sheen",
            "'sheenColorFactor': [0.5, 0.25, 0], 'sheenRoughnessFactor': 1, 'sheenRoughness" + map),
        base + number("fuzz_weight", 0.5) + rgb("fuzz_color", "1,0.5,0") +
            number("fuzz_roughness", 0.8));
    expect_same(with("iridescence", "'iridescenceFactor': 1, 'iridescenceThickness" + map),
                base + number("thin_film_weight", 1) + number("thin_film_ior", 1.3) +
                    textured("thin_film_thickness", 0.22));
    // The alphas are 0.52 and 0.25, and the direction (-0.6, -0.2) is turned on by a quarter.
    expect_same(with("anisotropy",
                     "'anisotropyStrength': 1, 'anisotropyRotation': 1.5707963, 'anisotropy" + map),
                grey + number("specular_roughness", std::pow((0.52 * 0.52 + 0.0625) / 2, 0.25)) +
                    number("specular_roughness_anisotropy", 1 - 0.25 / 0.52) +
                    number("specular_rotation", 0.25 + std::atan2(-0.2, -0.6) / (2 * pi)));
    expect_same(with("transmission", "'transmissionFactor': 1, 'transmission" + map),
                base + number("transmission_weight", 0.2) + rgb("transmission_tint", "0.5") +
                    flag("geometry_thin_walled", true));
    expect_same(
        with("diffuse_transmission",
             "'diffuseTransmissionFactor': 0.5, 'diffuseTransmissionColorFactor': [1, 0.5, 0]"),
        base + number("subsurface_weight", 0.5) + rgb("subsurface_color", "1,0.5,0") +
            number("subsurface_scatter_anisotropy", 1) + flag("geometry_thin_walled", true));
    expect_same(with("pbrSpecularGlossiness",
                     "'diffuseFactor': [0.5, 0.5, 0.5, 1], 'specularFactor': [0.4, 0.2, 0.04], "
                     "'glossinessFactor': 0.5"),
                base + rgb("specular_f0_tint", "10,5,1"));
}

TEST_F(GltfShading, EmitsInNits) {
    file.add_card(
        "{'emissiveFactor': [0.5, 0, 0], 'emissiveTexture': {'index': 0}, 'extensions': "
        "{'KHR_materials_emissive_strength': {'emissiveStrength': 6}}}");
    EXPECT_THAT(quarters(look(file)), are_near({3, 3 * bright, 0, 3 * dim}));
}

TEST_F(GltfShading, AbsorbsOverTheTrueThicknessOfAVolume) {
    const std::string glass =
        "{'pbrMetallicRoughness': {'metallicFactor': 0, 'roughnessFactor': 0}, 'extensions': "
        "{'KHR_materials_ior': {'ior': 1}, 'KHR_materials_transmission': {'transmissionFactor': "
        "1}, "
        "'KHR_materials_volume': {'thicknessFactor': 7, 'attenuationDistance': 0.5, "
        "'attenuationColor': [0.5, 0.5, 0.5]}}}";
    file.add_card(glass, "{'translation': [0, 0, 1]}");
    file.add_card(glass, "{'rotation': [0, 1, 0, 0]}")["material"] = 0;
    const FrontPicture picture =
        render_front(workspace, front_view(64) + emitter("constant") + placed(workspace, file));
    EXPECT_NEAR(picture.total() - 12, 4 * 0.25, 0.02);
}

TEST_F(GltfShading, LightsAreInCandelaAndLuxAtAnyScale) {
    file.add_card(chalk(), "{'scale': [2, 2, 1]}");
    add_light("{'type': 'point', 'intensity': 8, 'color': [0.5, 1, 1]}",
              "{'translation': [0.125, 0.125, 2], 'scale': [3, 5, 7]}");
    const std::string light = "/extensions/KHR_lights_punctual/lights/0/";
    const auto lux = [&](const GltfFile& asset, float x) { return pi * look(asset).at(x, 0.1F); };
    const float aside = 8 / std::pow(5.F, 1.5F);  // One unit from the foot.
    EXPECT_NEAR(lux(file, 0.1F), 1, 0.01);
    EXPECT_NEAR(lux(file, 1.1F), aside, 0.01);
    EXPECT_NEAR(lux(file.with(light + "range", "2.5"), 0.1F), 1 - std::pow(0.8, 4), 0.01);
    EXPECT_NEAR(lux(file.with(light + "type", "'directional'"), 1.1F), 4, 0.01);

    file = file.with(light + "type", "'spot'")
               .with(light + "spot", "{'innerConeAngle': 0.2, 'outerConeAngle': 0.7}");
    EXPECT_NEAR(lux(file, 0.1F), 1, 0.01);
    EXPECT_NEAR(
        lux(file, 1.1F),
        aside * square((2 / std::sqrt(5) - std::cos(0.7)) / (std::cos(0.2) - std::cos(0.7))), 0.01);
    EXPECT_EQ(lux(file, -1.9F), 0);
}

/// Only light paths find a point in a mirror. The floor is seen through the mirror's back.
TEST_F(GltfShading, LightPathsFollowRangesAndPassCulledBacks) {
    file.add_card(chalk(), "{'scale': [0.25, 0.25, 1]}");
    file.add_card("{'pbrMetallicRoughness': {'roughnessFactor': 0}}",
                  "{'translation': [0, 0, 8], 'rotation': [0, 1, 0, 0], 'scale': [2, 2, 1]}");
    file.add_card(unlit("'baseColorFactor': [0, 0, 0, 1]"),
                  "{'translation': [1.5, 0, 0], 'scale': [0.25, 0.25, 1]}");
    add_light("{'type': 'spot', 'intensity': 100, 'range': 2.5, 'spot': {'innerConeAngle': 0.5}}",
              "{'translation': [0, 0, 6], 'rotation': [0, 1, 0, 0]}");
    const FrontPicture picture =
        render_front(workspace, front_view(4096) + placed(workspace, file));
    EXPECT_NEAR(pi * picture.total() / 0.25, 1 - std::pow(0.8, 4), 0.02);
}

TEST_F(GltfShading, ConvertsItsColoursToTheWorkingSpace) {
    file.add_card(unlit("'baseColorFactor': [1, 0, 0, 1]"), "{'translation': [-1, 0, 0]}");
    file.add_card(unlit("'baseColorTexture': {'index': 0}"), "{'translation': [1, 0, 0]}");
    const std::string config =
        workspace.write("aces.ocio",
                        "ocio_profile_version: 2\nroles: {default: aces, scene_linear: aces, "
                        "aces_interchange: aces}\n"
                        "displays: {screen: [!<View> {name: raw, colorspace: aces}]}\ncolorspaces: "
                        "[!<ColorSpace> {name: aces}]\n");
    Session session(Context({.color_config = config}),
                    load_scene(workspace.write_scene(front_view() + placed(workspace, file))));
    session.render();
    const FrontPicture picture{session.image()};
    for (const float x : {-1.F, 0.4F})  // Rec. 709's red in ACES2065-1.
        EXPECT_THAT(
            (std::vector{picture.at(x, 0.6F), picture.at(x, 0.6F, 1), picture.at(x, 0.6F, 2)}),
            are_near({0.4397F, 0.0898F, 0.0175F}));
}

}  // namespace
}  // namespace scrim
