#include <gmock/gmock.h>

#include <filesystem>

#include "core/geometry/surface_context.h"
#include "core/sampling/sobol.h"
#include "scene/formats/materialx/document.h"
#include "scene/formats/materialx/nodes/nodes.h"
#include "tests/support/image_files.h"
#include "tests/support/materialx_xml.h"

namespace scrim {
namespace {

using NodeValue = std::vector<float>;

/// Reads the node "x" on a plane that faces +z, where uv is xy. The object is half as large as the
/// world has it, and its origin is at x = 1.
class MaterialXNodes : public testing::Test, SurfaceContext {
protected:
    Expression translate(const std::string& body, const std::string& output = "") {
        const std::string shader = mtlx_node("probe surfaceshader s", "in float @x." + output);
        network = materialx::Document(workspace.write("m.mtlx", mtlx_file(body + shader, scope)))
                      .network_of("s");
        translator.emplace(in.emplace(context, Parameters::Origin(), std::vector<Argument>(), said),
                           network);
        return materialx::NodeInputs(*translator, *network.surface()).find("in", 0).value();
    }

    Surface surface(const Vec3& point) const {
        return {point, {0, 0, 1}, {0, 0, 1}, point.xy(), {1, 0, 0}, {0, 1, 0}, 0, this};
    }

    NodeValue value_at(const Expression& value, const Vec3& point = {0.25F, 0.625F, 0}) {
        NodeValue numbers(value.size());
        for (int channel = 0; channel < value.size(); ++channel)
            numbers[channel] =
                translator->graph().texture_of(value[channel])->scalar(surface(point))[0];
        return numbers;
    }

    void expect(const std::string& body, const NodeValue& truth, const std::string& output = "",
                float tolerance = 2e-4F) {
        EXPECT_THAT(value_at(translate(body, output)),
                    testing::Pointwise(testing::FloatNear(tolerance), truth))
            << body;
        for (const Diagnostic& remark : said.entries()) ADD_FAILURE() << remark.message();
        said = {};
    }

    /// Its mean and its standard deviation.
    std::pair<double, double> moments_of(const std::string& body) {
        const Expression value = translate(body);
        const TexturePtr texture = translator->graph().texture_of(value);
        constexpr int count = 1 << 14;
        double sum = 0, squares = 0;
        for (int first = 0; first < count; first += lane_count) {
            const Float x =
                texture->scalar(surface(lattice_point(lane_index() + first, count) * 197.3F));
            for_each_lane(true, [&](int lane) {
                sum += x[lane] / count;
                squares += square(x[lane]) / count;
            });
        }
        return {sum, std::sqrt(squares - square(sum))};
    }

    /// Red and green on top, over blue and a half-clear grey.
    void write_quarters(const std::string& name = "a.png") const {
        workspace.write(name, png_file(2,
                                       {octets({255, 0, 0, 255, 0, 255, 0, 255}),
                                        octets({0, 0, 255, 255, 128, 128, 128, 51})},
                                       6));
    }

    Workspace workspace;
    Context context = test_context();
    std::string scope;
    float width = 0;
    Diagnostics said;
    materialx::Network network;
    std::optional<Parameters> in;
    std::optional<materialx::Translator> translator;

private:
    Float footprint() const override { return width; }
    Affine<Float> to_object() const override {
        return {{0.5F, 0, 0}, {0, 0.5F, 0}, {0, 0, 0.5F}, {-0.5F, 0, 0}};
    }
    Reading attribute(const std::string& name, const Vec3& /*position*/) const override {
        return {{0.1F, 0.2F, 0.3F}, name == "vertex_color" || name == "face_wear"};
    }
};

struct NodeCase {
    std::string head, inputs;
    NodeValue truth;
    std::string output;
};

const std::string two_layers = "fg color4 0.2,0.4,0.1,0.5; bg color4 0.6,0.3,0.8,0.75";

// clang-format off
const std::vector<NodeCase> pure_cases{
    {"add color3", "in1 color3 1,2,3; in2 float 0.5", {1.5F, 2.5F, 3.5F}},
    {"subtract vector2", "in1 vector2 1,2; in2 vector2 3,1", {-2, 1}},
    {"multiply float", "in1 float 3", {3}},
    {"divide vector2", "in1 vector2 1,1; in2 vector2 4,0", {0.25F, 0}},
    {"modulo float", "in1 float -0.5; in2 float 2", {1.5F}},
    {"fract float", "in float -0.25", {0.75F}},
    {"invert float", "in float 0.2", {0.8F}},
    {"absval float", "in float -2", {2}},
    {"sign vector3", "in vector3 -2,0,3", {-1, 0, 1}},
    {"floor float", "in float -1.5", {-2}},
    {"ceil float", "in float -1.5", {-1}},
    {"round vector2", "in vector2 -1.6,2.4", {-2, 2}},
    {"power vector4", "in1 vector4 2,-2,0,-3; in2 vector4 0.5,3,2,2", {1.41421F, -8, 0, 9}},
    {"safepower float", "in1 float -4; in2 float 0.5", {-2}},
    {"sqrt float", "in float 9", {3}},
    {"ln float", "in float 10", {2.30259F}},
    {"exp float", "in float 1", {2.71828F}},
    {"sin float", "in float 4", {-0.7568F}},
    {"cos float", "in float 4", {-0.65364F}},
    {"tan float", "in float 1", {1.55741F}},
    {"asin float", "in float 0.5", {pi / 6}},
    {"acos float", "in float 0.5", {pi / 3}},
    {"atan2 float", "iny float 1; inx float -1", {0.75F * pi}},
    {"atan2 float", "in1 float -1; in2 float 1", {-0.25F * pi}},
    {"min float", "in1 float 1; in2 float 2", {1}},
    {"max float", "in1 float 1; in2 float 2", {2}},
    {"clamp vector2", "in vector2 -1,3; high float 2", {0, 2}},
    {"trianglewave float", "in float -1.7", {0.3F}},
    {"remap float", "in float 3; inlow float 1; inhigh float 2; outhigh float 10", {20}},
    {"range vector2", "in vector2 0.25,4; gamma float 2; doclamp boolean true", {0.5F, 1}},
    {"smoothstep float", "in float 1.5; low float 1; high float 3", {0.15625F}},
    {"normalize vector2", "in vector2 3,4", {0.6F, 0.8F}},
    {"magnitude float", "in vector3 1,2,2", {3}},
    {"distance float", "in1 vector2 1,1; in2 vector2 4,5", {5}},
    {"dotproduct float", "in1 vector3 1,2,3; in2 vector3 4,5,6", {32}},
    {"crossproduct vector3", "in1 vector3 1,2,3; in2 vector3 4,5,6", {-3, 6, -3}},
    {"reflect vector3", "in vector3 1,2,3; normal vector3 0,1,0", {1, -2, 3}},
    {"refract vector3", "in vector3 0.75,0,-0.66144; normal vector3 0,0,1; ior float 0.8", {0.6F, 0, -0.8F}},
    {"ifgreater float", "value1 float 1; value2 float 1; in1 float 5; in2 float 6", {6}},
    {"ifgreatereq float", "value1 float 1; value2 float 1; in1 float 5; in2 float 6", {5}},
    {"ifequal boolean", "value1 float 2; value2 float 2", {1}},
    {"switch float", "in1 float 5; in2 float 6; in3 float 7; which float 1.9", {6}},
    {"and boolean", "in1 boolean true", {0}},
    {"or boolean", "in1 boolean true", {1}},
    {"xor boolean", "in1 boolean true; in2 boolean true", {0}},
    {"not boolean", "in boolean false", {1}},
    {"combine2 color4", "in1 color3 1,2,3; in2 float 4", {1, 2, 3, 4}},
    {"combine3 color3", "in1 float 1; in3 float 3", {1, 0, 3}},
    {"combine4 vector4", "in2 float 2; in4 float 4", {0, 2, 0, 4}},
    {"separate2 multioutput", "in vector2 1,2", {2}, "outy"},
    {"separate3 multioutput", "in color3 1,2,3", {3}, "outb"},
    {"separate4 multioutput", "in vector4 1,2,3,4", {4}, "outw"},
    {"extract float", "in color3 1,2,3; index integer 1", {2}},
    {"convert vector4", "in vector2 5,6", {5, 6, 0, 1}},
    {"convert color3", "in color4 5,6,7,8", {5, 6, 7}},
    {"swizzle color4", "in vector2 5,6; channels string y1x0", {6, 1, 5, 0}},
    {"contrast float", "in float 0.7; amount float 2", {0.9F}},
    {"luminance color4", "in color4 0,1,0,0.5", {0.67408F, 0.67408F, 0.67408F, 0.5F}},
    {"rgbtohsv color3", "in color3 0.8,0.2,0.5", {11.F / 12, 0.75F, 0.8F}},
    {"hsvtorgb color3", "in color3 0.5,0.5,0.8", {0.4F, 0.8F, 0.8F}},
    {"hsvadjust color3", "in color3 1,0,0; amount vector3 1.5,0.5,2", {1, 2, 2}},
    {"saturate color3", "in color3 1,0,0; amount float 0.5; lumacoeffs color3 0.2,0.7,0.1", {0.6F, 0.1F, 0.1F}},
    {"colorcorrect color3", "in color3 0.25,1,0; gamma float 2; lift float 0.2; exposure float 1", {1.2F, 2, 0.4F}},
    {"mix color3", "bg color3 0,1,2; fg color3 4,5,6; mix float 0.25", {1, 2, 3}},
    {"plus float", "fg float 0.2; bg float 0.6; mix float 0.5", {0.7F}},
    {"minus float", "fg float 0.2; bg float 0.6", {0.4F}},
    {"difference float", "fg float 0.9; bg float 0.6", {0.3F}},
    {"burn float", "fg float 0.8; bg float 0.6", {0.5F}},
    {"dodge float", "fg float 0.2; bg float 0.6", {0.75F}},
    {"screen float", "fg float 0.2; bg float 0.6", {0.68F}},
    {"overlay color4", two_layers, {0.36F, 0.24F, 0.64F, 0.75F}},
    {"inside float", "in float 2; mask float 0.25", {0.5F}},
    {"outside float", "in float 2; mask float 0.25", {1.5F}},
    {"over color4", two_layers, {0.5F, 0.55F, 0.5F, 0.875F}},
    {"disjointover color4", two_layers, {0.6F, 0.6F, 0.63333F, 1}},
    {"in color4", two_layers, {0.15F, 0.3F, 0.075F, 0.375F}},
    {"out color4", two_layers, {0.05F, 0.1F, 0.025F, 0.125F}},
    {"mask color4", two_layers, {0.3F, 0.15F, 0.4F, 0.375F}},
    {"matte color4", two_layers, {0.4F, 0.35F, 0.45F, 0.875F}},
    {"premult color4", "in color4 1,2,3,0.5", {0.5F, 1, 1.5F, 0.5F}},
    {"unpremult color4", "in color4 1,2,3,0.5", {2, 4, 6, 0.5F}},
    {"rotate2d vector2", "in vector2 1,0; amount float 90", {0, -1}},
    {"rotate3d vector3", "in vector3 1,0,2; amount float 90; axis vector3 0,0,3", {0, -1, 2}},
    {"place2d vector2", "texcoord vector2 3,1; pivot vector2 1,1; scale vector2 2,4; rotate float 90; offset vector2 0.5,0", {0.5F, 0}},
    {"place2d vector2", "texcoord vector2 3,1; scale vector2 2,4; offset vector2 1,0; operationorder integer 1", {1, 0.25F}},
    {"UsdTransform2d vector2", "in vector2 1,0; scale vector2 2,3; rotation float 90; translation vector2 5,0", {5, 2}},
    {"transformmatrix vector2", "in vector2 1,2; mat matrix33 0,1,0, 3,0,0, 10,20,1", {16, 21}},
};

// At u = 0.25 and v = 0.625.
const std::vector<NodeCase> surface_cases{
    {"texcoord vector2", "", {0.25F, 0.625F}},
    {"position vector3", "", {-0.375F, 0.3125F, 0}},
    {"position vector3", "space string world", {0.25F, 0.625F, 0}},
    {"normal vector3", "", {0, 0, 1}},
    {"tangent vector3", "", {1, 0, 0}},
    {"bitangent vector3", "space string world", {0, 1, 0}},
    {"viewdirection vector3", "", {0, 0, -1}},
    {"facingratio float", "normal vector3 0.6,0,-0.8", {0.8F}},
    {"geomcolor color4", "", {0.1F, 0.2F, 0.3F, 1}},
    {"geompropvalue float", "geomprop string wear; default float 7", {0.1F}},
    {"geompropvalue float", "geomprop string rust; default float 7", {7}},
    {"UsdPrimvarReader vector2", "varname string st", {0.25F, 0.625F}},
    {"transformpoint vector3", "in vector3 1,2,3; fromspace string object; tospace string world", {3, 4, 6}},
    {"transformvector vector3", "in vector3 1,2,3; fromspace string world; tospace string object", {0.5F, 1, 1.5F}},
    {"transformnormal vector3", "in vector3 0,3,4; fromspace string object; tospace string world", {0, 0.6F, 0.8F}},
    {"normalmap vector3", "in vector3 0.5,0.65,0.9; scale float 2", {0, 0.6F, 0.8F}},
    {"ramplr float", "valuel float 1; valuer float 5", {2}},
    {"ramptb float", "valuet float 8", {5}},
    {"ramp4 float", "valuetr float 32; valuebl float 32", {14}},
    {"ramp color4", "interpolation integer 0; num_intervals integer 3; interval2 float 0.2; interval3 float 0.4; color3 color4 5,1,1,1", {2, 1, 1, 1}},
    {"splitlr float", "valuel float 1; valuer float 2", {1}},
    {"splittb float", "valuet float 1; valueb float 2", {1}},
    {"checkerboard color3", "uvtiling vector2 2,2", {1, 1, 1}},
    {"circle float", "radius float 0.68", {1}},
    {"worleynoise2d vector2", "jitter float 0", {0.27951F, 0.76035F}},
    {"worleynoise3d float", "jitter float 0; position vector3 0.5,0.2,0.9", {0.5F}},
};
// clang-format on

TEST_F(MaterialXNodes, FoldConstantsToTheValuesOfTheirFormulas) {
    for (const auto& [head, inputs, truth, output] : pure_cases) {
        expect(mtlx_node(head, inputs), truth, output);
        EXPECT_EQ(translate(mtlx_node(head, inputs), output).graph(), nullptr) << head;
    }
}

TEST_F(MaterialXNodes, GiveTheSameWhenTheirInputsVary) {
    for (const auto& [head, inputs, truth, output] : pure_cases) {
        // The position's z is 0 here, but no constant.
        std::string body = mtlx_node("position vector3 p") +
                           mtlx_node("extract float zero", "in vector3 @p; index integer 2"),
                    links;
        for (const std::string_view input : split(inputs, ";")) {
            const std::vector<std::string_view> words = split(input, " ");
            const std::string name(words[0]), type(words[1]);
            if (type == "integer" || type == "string" || type == "matrix33") {
                links += std::string(input) + ";";
                continue;
            }
            body += mtlx_node(join({"add", type, name}),
                              "in2 float @zero; in1 " + type + " " + std::string(words[2]));
            links += name + " " + type + " @" + name + ";";
        }
        expect(body + mtlx_node(head, links), truth, output);
    }
}

TEST_F(MaterialXNodes, ReadTheSurface) {
    for (const auto& [head, inputs, truth, output] : surface_cases)
        expect(mtlx_node(head, inputs), truth);
}

TEST_F(MaterialXNodes, AreAllInTheManual) {
    const std::string page = read_file(SCRIM_SOURCE_DIR "/docs/materialx.md");
    for (const materialx::NodeTypes table : materialx::all_node_types()) {
        for (const materialx::NodeType& type : table)
            EXPECT_NE(page.find("`" + std::string(type.category) + "`"), std::string::npos)
                << type.category;
    }
}

TEST_F(MaterialXNodes, TiltANormalDownTheSlopeOfAHeight) {
    // MaterialX divides slopes by 16, so this one is 3/4.
    const std::string height = mtlx_node("ramptb float h", "valuet float 6");
    expect(height + mtlx_node("bump vector3", "height float @h; scale float 2"), {0, -0.6F, 0.8F});
    expect(height + mtlx_node("heighttonormal vector3", "in float @h; scale float 2"),
           {0.5F, 0.2F, 0.9F});
}

TEST_F(MaterialXNodes, HaveNoisesOfTheUsualStrength) {
    const auto expect_moments = [&](const std::string& head, const std::string& inputs, double mean,
                                    double deviation) {
        const auto [found_mean, found_deviation] = moments_of(mtlx_node(head, inputs));
        EXPECT_NEAR(found_mean, mean, 0.05 * deviation) << head;
        EXPECT_NEAR(found_deviation, deviation, 0.06 * deviation) << head;
    };
    // By quadrature of Perlin's fade, for gradients as long as MaterialX's.
    expect_moments("noise3d float", "pivot float 2", 2, 0.265);
    expect_moments("noise2d float", "amplitude float 2", 0, 2 * 0.32);
    expect_moments("fractal3d float", "lacunarity float 2.3", 0, 0.265 * std::sqrt(21.0 / 16));
    expect_moments("cellnoise3d float", "", 0.5, std::sqrt(1.0 / 12));
    expect_moments("worleynoise2d float", "style integer 1", 0.5, std::sqrt(1.0 / 12));
    expect_moments("unifiednoise2d float", "type integer 1; outmax float 2", 1, std::sqrt(1.0 / 3));
}

TEST_F(MaterialXNodes, WorkOutWhatIsSharedOnce) {
    // Written out as a tree, it would have 2^100 leaves.
    std::string body = mtlx_node("texcoord vector2 n0");
    for (int step = 1; step <= 100; ++step) {
        const std::string last = "@n" + std::to_string(step - 1);
        body += mtlx_node("max vector2 " + (step < 100 ? "n" + std::to_string(step) : "x"),
                          "in1 vector2 " + last + "; in2 vector2 " + last);
    }
    expect(body, {0.25F, 0.625F});
}

TEST_F(MaterialXNodes, ConvertColoursButNotVectors) {
    // From the ACES documents' matrix, and the sRGB standard's curve.
    scope = "colorspace='acescg'";
    expect(mtlx_node("constant color4", "value color4 1,0,0,0.5"),
           {1.70505F, -0.13026F, -0.024F, 0.5F}, "", 1e-3F);
    expect(mtlx_node("constant vector3", "value vector3 1,0,0"), {1, 0, 0});
    for (const std::string name : {"srgb_texture", "srgb_rec709_scene"})
        expect(mtlx_node("constant color3", "value color3 0.5,0,1 | colorspace='" + name + "'"),
               {0.21404F, 0, 1});
    expect("<constant name='x' type='color3' colorspace='g22_rec709'>" +
               mtlx_inputs("value color3 0.5,0,1") + "</constant>",
           {0.21764F, 0, 1});
}

TEST_F(MaterialXNodes, UseTheSpacesOfAColourConfig) {
    context = Context({.color_config = SCRIM_SOURCE_DIR "/tests/manual/files/studio.ocio"});
    scope = "colorspace='film'";
    write_quarters();
    expect(mtlx_node("constant color3", "value color3 0.5,0,1"), {0.18946F, 0, 1});
    expect(mtlx_node("image color3", "file filename a.png; texcoord vector2 0.75,0.25"),
           {0.19125F, 0.19125F, 0.19125F});
}

TEST_F(MaterialXNodes, ReadImagesWithVRunningUp) {
    write_quarters();
    const auto image = [](const std::string& type, const std::string& at,
                          const std::string& more = "") {
        return mtlx_node("image " + type,
                         "texcoord vector2 " + at + "; file filename a.png" + more);
    };
    expect(image("color3", "0.25,0.75"), {1, 0, 0});
    expect(image("color3", "0.25,0.25"), {0, 0, 1});
    expect(image("color4", "0.75,0.25"), {0.21586F, 0.21586F, 0.21586F, 0.2F});
    expect(image("vector2", "0.75,0.25"), {0.50196F, 0.50196F});
    expect(image("color3", "0.75,0.25", "|colorspace='lin_rec709'"),
           {0.50196F, 0.50196F, 0.50196F});
    expect(image("color3", "0.25,0.75", "|colorspace='acescg'"), {1.70505F, -0.13026F, -0.024F}, "",
           1e-3F);
    expect(image("color3", "0.4,0.75", "; filtertype string closest"), {1, 0, 0});
    expect(image("color3", "1.25,0.75"), {1, 0, 0});
    expect(image("color3", "1.25,0.75", "; uaddressmode string mirror"), {0, 1, 0});
    expect(image("float", "0.25,1.1", "; vaddressmode string constant; default float 7"), {7});
    expect(
        mtlx_node("tiledimage color3",
                  "file filename a.png; uvtiling vector2 3,2; "
                  "realworldimagesize vector2 100,100 |unit='centimeter'; uvoffset vector2 0,0.5"),
        {0, 1, 0});
    expect(mtlx_node("triplanarprojection color3",
                     "filez filename a.png; position vector3 0.25,0.25,0.75; normal vector3 0,3,1"),
           {0, 0, 0.25F});
}

TEST_F(MaterialXNodes, ReadImagesAsUsdAndGltfDo) {
    write_quarters();
    const std::string usd =
        mtlx_node("UsdUVTexture multioutput",
                  "file filename a.png; st vector2 0.75,0.25; scale color4 2,2,2,2; "
                  "bias color4 -1,-1,0,0; sourceColorSpace string raw");
    expect(usd, {0.00392F, 0.00392F, 1.00392F}, "rgb");
    expect(usd, {0.4F}, "a");
    // In glTF's terms the point is (0.25, 0.25), and the offset moves it down.
    const std::string placed =
        "file filename a.png; texcoord vector2 0.25,0.75; offset vector2 0,0.5";
    expect(mtlx_node("gltf_image color3", placed + "; factor color3 2,2,2"), {0, 0, 2});
    expect(mtlx_node("gltf_colorimage multioutput", placed + "; color color4 1,1,1,0.5"), {0.5F},
           "outa");
    expect(mtlx_node("gltf_normalmap vector3", placed), {-0.57735F, -0.57735F, 0.57735F});
    expect(mtlx_node("gltf_iridescence_thickness float", placed), {100});
    expect(mtlx_node("gltf_anisotropy_image multioutput", placed), {-0.75F * pi},
           "anisotropy_rotation_out");
}

TEST_F(MaterialXNodes, FindTilesUnderTheirPrefix) {
    std::filesystem::create_directory(workspace.path("maps"));
    write_quarters("maps/a.1012.png");
    scope = "fileprefix='maps/'";
    expect(mtlx_node("image color3", "file filename a.<UDIM>.png; texcoord vector2 1.25,1.75"),
           {1, 0, 0});
}

TEST_F(MaterialXNodes, FilterAnImageAsWidelyAsItsCoordinatesAreScaled) {
    write_quarters("a.1001.png");
    width = 0.1F;
    const auto scaled = [](const std::string& factor) {
        return mtlx_node("texcoord vector2 uv") +
               mtlx_node("subtract vector2 zero", "in1 vector2 @uv; in2 vector2 0.25,0.625") +
               mtlx_node("place2d vector2 at",
                         "texcoord vector2 @zero; offset vector2 -0.25,-0.75; "
                         "scale float " +
                             factor) +
               mtlx_node("image float", "file filename a.<UDIM>.png; texcoord vector2 @at");
    };
    expect(scaled("1"), {1});
    expect(scaled("0.05"), {0.3755F}, "", 0.005F);
}

TEST_F(MaterialXNodes, FollowGraphsDefinitionsAndChannels) {
    const std::string graph =
        "<nodegraph name='g'>" + mtlx_inputs("gain float @three") +
        mtlx_node("multiply color3 m", "in1 color3 1,2,3; in2 float |interfacename='gain'") +
        "<output name='a' type='float' value='0'/><output name='b' type='color3' nodename='m'/>"
        "</nodegraph>" +
        mtlx_node("constant float three", "value float 3");
    expect(graph + mtlx_node("dot vector2", "in vector2 |nodegraph='g' output='b' channels='br'"),
           {9, 3});

    expect(mtlx_node("add float parent", "in1 float 1; in2 float 2") +
               "<add name='x' type='float' inherit='parent'>" + mtlx_inputs("in2 float 4") +
               "</add>",
           {5});

    workspace.write(
        "library.mtlx",
        mtlx_file("<nodedef name='ND_shift' node='shift'>" +
                  mtlx_inputs("at vector2 |defaultgeomprop='UV0'; by float 10") +
                  "<output name='out' type='vector2'/></nodedef><nodegraph name='NG' "
                  "nodedef='ND_shift'>" +
                  mtlx_node("add vector2 sum",
                            "in1 vector2 |interfacename='at'; in2 float |interfacename='by'") +
                  "<output name='out' type='vector2' nodename='sum'/></nodegraph>"));
    expect("<xi:include href='library.mtlx'/>" + mtlx_node("shift vector2 first") +
               mtlx_node("shift vector2", "at vector2 @first; by float 1"),
           {11.25F, 11.625F});
}

}  // namespace
}  // namespace scrim
