#include "tests/support/image_files.h"

#include <ImfDeepScanLineOutputFile.h>
#include <ImfRgbaFile.h>
#include <gmock/gmock.h>
#include <lcms2.h>
#include <turbojpeg.h>
#include <webp/encode.h>

#include "core/image/common_formats.h"
#include "core/image/texels.h"
#include "core/image/texture_cache.h"
#include "core/io/file.h"
#include "core/io/text.h"
#include "scrim/compare.h"
#include "tests/support/texture_probe.h"

namespace scrim {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// The sRGB codes 200, 100 and 50.
const std::string orange_codes = octets({200, 100, 50});
const auto is_orange = IsColor(0.5776F, 0.1274F, 0.0319F, 3e-3F);

/// Rec. 2020's red in Rec. 709, from ITU-R BT.2407.
const auto is_wide_red = IsColor(1.6605F, -0.1246F, -0.0182F, 2e-3F);
const Imf::Chromaticities exr_rec2020{
    {0.708F, 0.292F}, {0.17F, 0.797F}, {0.131F, 0.046F}, {0.3127F, 0.329F}};

class ImageFiles : public testing::Test {
protected:
    std::shared_ptr<const Texels> texels(const std::string& name,
                                         const Encoding& encoding = {}) const {
        return context.textures().whole(workspace.path(name), encoding);
    }

    std::shared_ptr<const Texels> from_bytes(const std::string& bytes,
                                             const Encoding& encoding = {}) {
        const std::string name = std::to_string(++files) + ".image";
        workspace.write(name, bytes);
        return texels(name, encoding);
    }

    std::shared_ptr<const Texels> from_exr(const std::vector<ExrFilePart>& parts,
                                           const Encoding& encoding = {}) {
        const std::string name = std::to_string(++files) + ".exr";
        write_exr_parts(workspace.path(name), parts);
        return texels(name, encoding);
    }

    /// Of a file that must give no warning.
    static Rgbf color_of(const std::shared_ptr<const Texels>& image) {
        EXPECT_THAT(image->header().warnings, IsEmpty());
        return image->at(0, 0);
    }

    std::string refusal_of(const std::string& bytes) try {
        from_bytes(bytes);
        return "it was read";
    } catch (const InputError& error) {
        return error.what();
    }

    /// Rec. 709 is the working space, and `rules` name spaces that are not.
    void use_config(const std::string& rules,
                    const std::string& roles = ", cie_xyz_d65_interchange: xyz") {
        context = Context(
            {.color_config = workspace.write(std::to_string(++files) + ".ocio",
                                             "ocio_profile_version: 2\nroles: {scene_linear: lin" +
                                                 roles + "}\nfile_rules:\n" + rules + R"(
  - !<Rule> {name: Default, colorspace: double}
displays: {monitor: [!<View> {name: plain, colorspace: lin}]}
colorspaces:
  - !<ColorSpace> {name: lin}
  - !<ColorSpace>
    name: xyz
    from_scene_reference: !<MatrixTransform> {matrix: [0.41239, 0.35758, 0.18048, 0,
      0.21264, 0.71517, 0.07219, 0, 0.01933, 0.11919, 0.95053, 0, 0, 0, 0, 1]}
  - !<ColorSpace>
    name: double
    to_scene_reference: !<MatrixTransform> {matrix: [2,0,0,0, 0,2,0,0, 0,0,2,0, 0,0,0,1]}
)")});
    }

    Workspace workspace;
    Context context{{.color_config = ""}};
    int files = 0;
};

std::string radiance_file(const std::string& variables, const std::string& size,
                          const std::string& pixels) {
    return "#?RADIANCE\n" + variables + "\n" + size + "\n" + pixels;
}

/// 16 by 16, with orange at the top left and black elsewhere.
std::string jpeg_file(const std::string& segments = "") {
    std::string pixels(size_t{3} * 16 * 16, '\0');
    for (size_t pixel = 0; pixel < 64; ++pixel)
        pixels.replace(3 * (pixel / 8 * 16 + pixel % 8), 3, orange_codes);
    const std::unique_ptr<void, decltype(&tjDestroy)> encoder(tjInitCompress(), tjDestroy);
    std::vector<unsigned char> file(tjBufSize(16, 16, TJSAMP_444));
    unsigned char* start = file.data();
    unsigned long size = file.size();
    tjCompress2(encoder.get(), reinterpret_cast<unsigned char*>(pixels.data()), 16, 0, 16, TJPF_RGB,
                &start, &size, TJSAMP_444, 100, TJFLAG_NOREALLOC);
    return std::string(start, start + size).insert(20, segments);  // After the JFIF segment.
}

std::string jpeg_segment(uint32_t marker, const std::string& body) {
    return octets({0xff, marker}) + big_endian({uint32_t(body.size() + 2)}, 2) + body;
}

/// With Rec. 2020's primaries, and one gamma for red and another for the rest.
std::string wide_profile(double red_gamma, double gamma) {
    const cmsCIExyY white{0.3127, 0.329, 1};
    const cmsCIExyYTRIPLE primaries{{0.708, 0.292, 1}, {0.17, 0.797, 1}, {0.131, 0.046, 1}};
    std::array curves{cmsBuildGamma(nullptr, red_gamma), cmsBuildGamma(nullptr, gamma),
                      cmsBuildGamma(nullptr, gamma)};
    cmsHPROFILE profile = cmsCreateRGBProfile(&white, &primaries, curves.data());
    std::string bytes(4096, '\0');
    auto size = cmsUInt32Number(bytes.size());
    cmsSaveProfileToMem(profile, bytes.data(), &size);
    cmsCloseProfile(profile);
    cmsFreeToneCurveTriple(curves.data());
    return bytes.substr(0, size);
}

TEST_F(ImageFiles, ExrPrimariesAreFollowedUnlessTheSceneOverrulesThem) {
    ExrFilePart red({"R", "G", "B"}, {1, 0, 0});
    Imf::addChromaticities(red.header, exr_rec2020);
    EXPECT_THAT(color_of(from_exr({red})), is_wide_red);
    EXPECT_THAT(color_of(from_exr({red}, {.only_channel = 0})),
                IsColor(1.66F, 1.66F, 1.66F, 2e-3F));
    EXPECT_THAT(color_of(from_exr({red}, {Encoding::Curve::raw})), IsColor(1, 0, 0, 0));
    Imf::addChromaticities(red.header, {{0, 0}, {0, 0}, {0, 0}, {0, 0}});
    EXPECT_THAT(from_exr({red})->header().warnings, ElementsAre(HasSubstr("primaries")));
}

TEST_F(ImageFiles, AnExrMayNameACurve) {
    ExrFilePart grey({"R", "G", "B"}, {0.5F, 0.5F, 0.5F});
    for (const auto& [id, light] : {std::pair("srgb_rec709_display", 0.214F),
                                    {"g22_rec709_scene", 0.2176F},
                                    {"lin_rec709_scene", 0.5F}}) {
        grey.header.insert("colorInteropID", Imf::StringAttribute(id));
        EXPECT_THAT(color_of(from_exr({grey})), IsColor(light, light, light, 1e-3F)) << id;
    }
}

TEST_F(ImageFiles, XyzBecomesRgb) {
    const std::vector red{0.4124F, 0.2126F, 0.0193F};  // From IEC 61966-2-1.
    EXPECT_THAT(color_of(from_exr({{{"X", "Y", "Z"}, red}})), IsColor(1, 0, 0, 1e-3F));
    ExrFilePart by_primaries({"R", "G", "B"}, red);
    Imf::addChromaticities(by_primaries.header, {{1, 0}, {0, 1}, {0, 0}, {1.F / 3, 1.F / 3}});
    EXPECT_THAT(color_of(from_exr({by_primaries})), IsColor(1, 0, 0, 1e-3F));
    EXPECT_THAT(color_of(from_bytes(radiance_file("FORMAT=32-bit_rle_xyze\n", "-Y 1 +X 1",
                                                  octets({211, 109, 10, 127})))),
                IsColor(1, 0, 0, 5e-3F));
}

TEST_F(ImageFiles, ExrLuminanceAndChromaBecomeRgb) {
    const Imf::Rgba color(0.6F, 0.2F, 0.05F);
    {
        Imf::RgbaOutputFile file(workspace.path("yc.exr").c_str(), 8, 8, Imf::WRITE_YC);
        file.setFrameBuffer(&color, 0, 0);
        file.writePixels(8);
    }
    EXPECT_THAT(texels("yc.exr")->at(5, 3), IsColor(0.6F, 0.2F, 0.05F, 0.01F));
}

TEST_F(ImageFiles, TheBeautyIsFoundAmongLayersAndParts) {
    const auto is_beauty = IsColor(1, 2, 3, 0);
    EXPECT_THAT(color_of(from_exr({{{"V.AO.R", "V.AO.G", "V.AO.B", "V.Combined.R", "V.Combined.G",
                                     "V.Combined.B"},
                                    {0, 0, 0, 1, 2, 3}}})),
                is_beauty);
    EXPECT_THAT(
        color_of(from_exr({{{"N.X", "N.Y", "N.Z", "R", "G", "B", "Z"}, {0, 0, 0, 1, 2, 3, 9}}})),
        is_beauty);
    EXPECT_THAT(color_of(from_exr({{{"d.red", "d.green", "d.blue"}, {1, 2, 3}}})), is_beauty);
    EXPECT_THAT(color_of(from_exr({{{"R", "G"}, {1, 2}}})), IsColor(1, 2, 0, 0));
    EXPECT_THAT(color_of(from_exr({{{"Y", "Z"}, {1, 9}}})), IsColor(1, 1, 1, 0));

    ExrFilePart first({"R", "G", "B"}, {0, 0, 0}), second({"R", "G", "B"}, {1, 2, 3});
    first.header.setName("albedo");
    second.header.setName("beauty");
    EXPECT_THAT(color_of(from_exr({first, second})), is_beauty);
    second.header.setName("specular");
    EXPECT_THAT(from_exr({first, second})->header().warnings,
                ElementsAre(HasSubstr("\"albedo\" is read")));
}

TEST_F(ImageFiles, AnExrIsItsDisplayWindow) {
    ExrFilePart part(4, 2, {"Y"},
                     [](size_t, int x, int y, int) { return float(100 + 10 * y + x); });
    part.header.displayWindow() = {{10, 20}, {13, 21}};
    part.header.dataWindow() = {{11, 18}, {16, 20}};
    part.header.pixelAspectRatio() = 2;
    for (const auto& image : {from_exr({part}), from_exr({part.tiled(Imf::ONE_LEVEL, 2)})}) {
        EXPECT_EQ(image->header().aspect(), 4);
        EXPECT_THAT((std::array{image->at(0, 0).r, image->at(1, 0).r, image->at(3, 0).r,
                                image->at(1, 1).r}),
                    ElementsAre(0, 311, 313, 0));
    }
}

TEST_F(ImageFiles, DeepImagesAndCubeMapsAreRefused) {
    ExrFilePart part({"Y"}, {1});
    Imf::addEnvmap(part.header, Imf::ENVMAP_CUBE);
    write_exr_parts(workspace.path("cube.exr"), {part});
    EXPECT_THAT(workspace.messages(emitter("envmap", text("filename", "cube.exr"))),
                HasSubstr("is a cube map"));
    part.header.setType(Imf::DEEPSCANLINE);
    part.header.compression() = Imf::NO_COMPRESSION;
    { const Imf::DeepScanLineOutputFile deep(workspace.path("deep.exr").c_str(), part.header); }
    EXPECT_THAT(refusal_of(read_file(workspace.path("deep.exr"))), HasSubstr("deep EXR"));
}

TEST_F(ImageFiles, RadianceRowsComeInEveryCoding) {
    const std::string pixel = octets({128, 64, 32, 129});
    const auto is_pixel = IsColor(1, 0.5F, 0.25F, 0);
    // 1 + 3 + (1 << 8) pixels.
    EXPECT_THAT(
        from_bytes(radiance_file("", "-Y 1 +X 260", pixel + octets({1, 1, 1, 3, 1, 1, 1, 1})))
            ->at(259, 0),
        is_pixel);
    const std::string planar = octets({2, 2, 0, 8, 136, 128, 136, 64, 136, 32, 135, 0, 1, 129});
    EXPECT_THAT(from_bytes(radiance_file("", "-Y 1 +X 8", planar))->at(7, 0), is_pixel);
    EXPECT_THAT(refusal_of(radiance_file("", "-Y 2 +X 8", planar)), HasSubstr("cut off"));
    EXPECT_THAT(refusal_of(radiance_file("", "-Y 1 +X 2", pixel + octets({1, 1, 1, 3}))),
                HasSubstr("longer than"));
}

TEST_F(ImageFiles, RadianceVariablesAreFollowed) {
    const auto color = [&](const std::string& variables, const std::string& pixel) {
        return color_of(from_bytes(radiance_file(variables, "-Y 1 +X 1", pixel)));
    };
    EXPECT_THAT(color("EXPOSURE=4\nEXPOSURE= 0.5\nCOLORCORR=1 2 4\n", octets({128, 128, 128, 129})),
                IsColor(0.5F, 0.25F, 0.125F, 0));
    const std::string red = octets({128, 0, 0, 129});
    EXPECT_THAT(color("PRIMARIES= .708 .292 .17 .797 .131 .046 .3127 .329\n", red), is_wide_red);
    EXPECT_THAT(color("PRIMARIES=0 0 0 0 0 0 0 0\nEXPOSURE=0\n", red), IsColor(1, 0, 0, 0));
}

TEST_F(ImageFiles, AllEightOrientationsComeUpright) {
    // How the picture "abc" over "def" is stored under each of EXIF's numbers.
    const std::vector<std::pair<std::string, std::vector<std::string>>> layouts{
        {"-Y 2 +X 3", {"abc", "def"}},     {"-Y 2 -X 3", {"cba", "fed"}},
        {"+Y 2 -X 3", {"fed", "cba"}},     {"+Y 2 +X 3", {"def", "abc"}},
        {"+X 3 -Y 2", {"ad", "be", "cf"}}, {"-X 3 -Y 2", {"cf", "be", "ad"}},
        {"-X 3 +Y 2", {"fc", "eb", "da"}}, {"+X 3 +Y 2", {"da", "eb", "fc"}}};
    const auto picture_in = [&](const std::string& file, float scale) {
        const auto image = from_bytes(file, {Encoding::Curve::raw});
        std::string letters = std::to_string(image->width());
        for (int pixel = 0; pixel < 6; ++pixel)
            letters += char(
                std::lround(scale * image->at(pixel % image->width(), pixel / image->width()).r));
        return letters;
    };
    for (uint32_t number = 1; const auto& [size, rows] : layouts) {
        const auto width = uint32_t(rows[0].size());
        const std::string greys = join(rows, "");
        std::string rgbe;
        for (const char grey : greys) rgbe += octets({uint32_t(grey), 0, 0, 136});
        EXPECT_EQ(picture_in(radiance_file("", size, rgbe), 1), "3abcdef") << size;
        EXPECT_EQ(
            picture_in(png_file(width, rows, 0, png_chunk("eXIf", tiff_block({{274, number}}))),
                       255),
            "3abcdef")
            << number;
        EXPECT_EQ(picture_in(tiff_block({{256, width},
                                         {257, 6 / width},
                                         {258, 8},
                                         {262, 1},
                                         {273, 8},
                                         {274, number},
                                         {279, 6}},
                                        greys),
                             255),
                  "3abcdef")
            << number;
        ++number;
    }
    const std::string upside_down =
        jpeg_segment(0xe1, "Exif" + octets({0, 0}) + tiff_block({{274, 3}}));
    EXPECT_THAT(from_bytes(jpeg_file(upside_down))->at(15, 15),
                IsColor(0.578F, 0.127F, 0.032F, 0.01F));
}

TEST_F(ImageFiles, PngChunksDecideInTheirOrderOfPrecedence) {
    const std::string linear = png_chunk("gAMA", big_endian({100000}));
    const auto color = [&](const std::string& chunks, const std::string& codes = orange_codes) {
        return color_of(from_bytes(png_file(1, {codes}, 2, chunks)));
    };
    EXPECT_THAT(color(""), is_orange);
    EXPECT_THAT(color(linear), IsColor(200 / 255.F, 100 / 255.F, 50 / 255.F, 1e-6F));
    EXPECT_THAT(color(png_chunk("gAMA", big_endian({50000}))),
                IsColor(0.6151F, 0.1538F, 0.0384F, 1e-4F));
    EXPECT_THAT(color(linear + png_chunk("sRGB", octets({0}))), is_orange);
    const std::string red = octets({255, 0, 0});
    EXPECT_THAT(
        color(
            png_chunk("cHRM", big_endian({31270, 32900, 70800, 29200, 17000, 79700, 13100, 4600})),
            red),
        is_wide_red);
    EXPECT_THAT(
        color(png_chunk("cICP", octets({9, 8, 0, 1})) + png_chunk("sRGB", octets({0})), red),
        is_wide_red);
    EXPECT_THAT(from_bytes(png_file(1, {red}, 2, png_chunk("cICP", octets({9, 16, 0, 1}))))
                    ->header()
                    .warnings,
                ElementsAre(HasSubstr("transfer function 16")));
    EXPECT_NEAR(color_of(from_bytes(png_file(1, {octets({0x40, 0x01})}, 0, linear, 16))).g,
                0x4001 / 65535.0, 1e-7);
}

TEST_F(ImageFiles, OtherPrimariesTakeNoMoreMemory) {
    const std::vector<std::string> rows(64, octets({255, 0, 0, 0, 0, 0}));
    const std::string wide = png_file(2, rows, 2, png_chunk("cICP", octets({9, 13, 0, 1})));
    const auto expect_color = [&](const Encoding& encoding, const auto& is_right) {
        const std::shared_ptr<const Texels> image = from_bytes(wide, encoding);
        EXPECT_EQ(image->bytes(), from_bytes(png_file(2, rows, 2))->bytes());
        EXPECT_THAT(image->at(0, 63), is_right);
        EXPECT_THAT(lane_of(image->fetch(0, 63), 0), is_right);
    };
    expect_color({}, is_wide_red);
    expect_color({.only_channel = 1}, IsColor(-0.1246F, -0.1246F, -0.1246F, 2e-3F));
    expect_color({.use = Encoding::Use::environment}, IsColor(1.6605F, 0.F, 0.F, 2e-3F));
}

TEST_F(ImageFiles, IccProfilesAreFollowed) {
    const auto tagged = [&](const std::string& profile, const std::string& codes) {
        return from_bytes(
            png_file(1, {codes}, 2, png_chunk("iCCP", "p" + octets({0, 0}) + deflated(profile))));
    };
    for (const double gamma : {2, 3}) {  // The second has no one gamma.
        const std::string profile = wide_profile(2, gamma);
        EXPECT_THAT(color_of(tagged(profile, octets({51, 0, 0}))) * 25, is_wide_red);
    }
    EXPECT_THAT(tagged(std::string(300, 'x'), orange_codes)->header().warnings,
                ElementsAre(HasSubstr("ICC profile")));

    const std::string linear = wide_profile(1, 1), name = "ICC_PROFILE" + octets({0});
    const std::string parts = jpeg_segment(0xe2, name + octets({2, 2}) + linear.substr(200)) +
                              jpeg_segment(0xe2, name + octets({1, 2}) + linear.substr(0, 200));
    EXPECT_THAT(color_of(from_bytes(jpeg_file(parts))), IsColor(1.058F, 0.345F, 0.166F, 0.015F));
}

TEST_F(ImageFiles, ColourIsTheSameUnderAnyAlpha) {
    const std::string straight = orange_codes + octets({128});
    uint8_t* webp = nullptr;
    const size_t size =
        WebPEncodeLosslessRGBA(reinterpret_cast<const uint8_t*>(straight.data()), 1, 1, 4, &webp);
    const std::string webp_file(webp, webp + size);
    WebPFree(webp);
    const auto tiff = [](uint32_t kind, const std::string& codes) {
        return tiff_block(
            {{256, 1}, {257, 1}, {258, 8}, {262, 2}, {273, 8}, {277, 4}, {279, 4}, {338, kind}},
            codes);
    };
    for (const std::string& file : {png_file(1, {straight}, 6), webp_file, tiff(2, straight),
                                    tiff(1, octets({100, 50, 25, 128}))}) {
        EXPECT_THAT(color_of(from_bytes(file)), IsColor(0.5776F, 0.1274F, 0.0319F, 6e-3F));
        EXPECT_NEAR(color_of(from_bytes(file, {.only_channel = 3})).r, 128 / 255.0, 1e-6);
    }
    const std::string keyed =
        png_file(1, {orange_codes}, 2, png_chunk("tRNS", big_endian({200, 100, 50}, 2)));
    EXPECT_THAT(color_of(from_bytes(keyed)), is_orange);
    EXPECT_EQ(color_of(from_bytes(keyed, {.only_channel = 3})).r, 0);
}

TEST_F(ImageFiles, ADdsMayBePremultiplied) {
    // A DX10 header for a block of BC7 in mode 6, whose red and alpha are both 132.
    std::array<uint32_t, 37> words{0x20534444, 124, 0x81007, 4, 4, 16};
    std::ranges::copy(std::array{32U, 4U, 0x30315844U}, &words[19]);
    std::ranges::copy(std::array{0x1000U, 0U, 0U, 0U, 0U, 98U, 3U, 0U, 1U, 2U}, &words[27]);
    const std::array<uint64_t, 2> bits{1 << 6 | 66 << 7 | uint64_t{66} << 49};
    const std::string block(reinterpret_cast<const char*>(bits.data()), sizeof bits);
    workspace.write("a.dds",
                    std::string(reinterpret_cast<const char*>(words.data()), sizeof words) + block);
    EXPECT_THAT(color_of(texels("a.dds")), IsColor(1, 0, 0, 0.02F));
}

TEST_F(ImageFiles, AHeifsColourBoxIsFollowed) {
    ImageHeader header;
    read_unreported_fields(big_endian({12}) + "ftypavif" + big_endian({19}) + "colrnclx" +
                               big_endian({9, 8, 0}, 2) + octets({128}),
                           header);
    EXPECT_EQ(header.tags.gamma, 1);
    EXPECT_EQ(header.tags.primaries, rec2020);
}

TEST_F(ImageFiles, HarmlessFlawsPassAndMissingPixelsDoNot) {
    const std::string whole = jpeg_file(), stray = jpeg_file("xy");
    std::string new_version = whole;
    new_version[11] = 2;
    for (const std::string& file :
         {stray, new_version, whole + "tail", whole.substr(0, whole.size() - 2)})
        EXPECT_THAT(color_of(from_bytes(file)), IsColor(0.578F, 0.127F, 0.032F, 0.01F));
    EXPECT_THAT(refusal_of(stray.substr(0, stray.size() - 8)), HasSubstr("premature end"));

    constexpr int side = 1500;
    const std::vector<uint8_t> white(size_t{3} * side * side, 255);
    uint8_t* webp = nullptr;
    const size_t size = WebPEncodeLosslessRGB(white.data(), side, side, 3 * side, &webp);
    EXPECT_EQ(from_bytes({webp, webp + size})->at(side - 1, side - 1).g, 1);
    WebPFree(webp);
}

TEST_F(ImageFiles, WhatIsWrittenForAScreenReadsBackAsLight) {
    const Window window{0, 0, 1, 1};
    for (const char* name : {"a.png", "a.jpg", "a.tif"}) {
        for (const float gamma : {-1.F, 1.F, 2.2F}) {
            write_image(context, workspace.path(name),
                        {window, window, {"R", "G", "B"}, {0.02F, 0.02F, 0.02F}},
                        {.display = {.gamma = gamma}});
            EXPECT_NEAR(color_of(texels(name)).g, 0.02, 1e-3) << name << gamma;
            write_image(context, workspace.path(name), {window, window, {"Y"}, {0.2F}},
                        {.display = {.gamma = gamma}});
            EXPECT_NEAR(color_of(texels(name)).g, 0.2, 4e-3) << name << gamma;
        }
    }
    use_config("");
    write_image(context, workspace.path("a.png"), {window, window, {"Y"}, {0.2F}});
    EXPECT_FALSE(read_stored_image(workspace.path("a.png")).tags.gamma);
}

TEST_F(ImageFiles, TagsAndFileRulesYieldToTheMoreTelling) {
    use_config(R"(
  - !<Rule> {name: named, colorspace: double, pattern: "*_twice*", extension: "*"}
  - !<Rule> {name: floats, colorspace: double, pattern: "*", extension: exr})");
    ExrFilePart part({"R", "G", "B"}, {1, 0, 0});
    const auto red_as = [&](const std::string& name) {
        write_exr_parts(workspace.path(name), {part});
        return color_of(texels(name)).r;
    };
    EXPECT_NEAR(red_as("plain.exr"), 2, 1e-3);
    Imf::addChromaticities(part.header, exr_rec2020);
    EXPECT_NEAR(red_as("tagged.exr"), 1.6605, 1e-3);
    EXPECT_NEAR(red_as("tagged_twice.exr"), 2, 1e-3);
    part.header.insert("software", Imf::StringAttribute("Scrim 0.1.0"));
    EXPECT_NEAR(red_as("ours_twice.exr"), 1.6605, 1e-3);
    EXPECT_THAT(
        color_of(from_bytes(png_file(1, {orange_codes}, 2, png_chunk("sRGB", octets({0}))))),
        is_orange);
}

TEST_F(ImageFiles, TheRigIsTheSameUnderAnyFileRules) {
    const auto rig = [&] {
        std::vector<float> reds;
        for (const char* name : {"lookdev/chart", "lookdev/overcast", "scenes/outdoors/sky",
                                 "ball/studio", "ball/floor_light", "ball/floor_dark"})
            reds.push_back(context.textures()
                               .whole(SCRIM_SOURCE_DIR "/assets/" + std::string(name) + ".exr", {})
                               ->average()
                               .r);
        return reds;
    };
    const std::vector<float> plain = rig();
    const std::string rule =
        R"(  - !<Rule> {name: all, colorspace: double, pattern: "*assets*", extension: exr})";
    use_config(rule);
    EXPECT_EQ(rig(), plain);
    use_config(rule, "");
    EXPECT_EQ(rig(), plain);
}

TEST_F(ImageFiles, TheSameNumbersInAnotherSpaceAreNotTheSamePicture) {
    const auto faults = [&](const std::string& a, const std::string& b) {
        return compare_files(context, workspace.path(a), workspace.path(b)).faults;
    };
    ExrFilePart part({"R", "G", "B"}, {1, 0, 0});
    write_exr_parts(workspace.path("plain.exr"), {part});
    Imf::addChromaticities(part.header, {});
    write_exr_parts(workspace.path("709.exr"), {part});
    Imf::addChromaticities(part.header, exr_rec2020);
    write_exr_parts(workspace.path("2020.exr"), {part});
    EXPECT_THAT(faults("plain.exr", "709.exr"), IsEmpty());
    EXPECT_THAT(faults("plain.exr", "2020.exr"), ElementsAre(HasSubstr("primaries")));
    workspace.write("plain.png", png_file(1, {orange_codes}, 2));
    workspace.write("linear.png",
                    png_file(1, {orange_codes}, 2, png_chunk("gAMA", big_endian({100000}))));
    EXPECT_THAT(faults("plain.png", "linear.png"), ElementsAre(HasSubstr("gamma")));
}

}  // namespace
}  // namespace scrim
