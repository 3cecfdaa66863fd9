#include <ImfChannelList.h>
#include <ImfDeepScanLineOutputFile.h>
#include <ImfFrameBuffer.h>
#include <ImfInputFile.h>
#include <ImfOutputFile.h>
#include <ImfPartType.h>
#include <ImfStandardAttributes.h>
#include <gmock/gmock.h>

#include <numeric>

#include "core/image/formats.h"
#include "tests/support/workspace.h"

namespace scrim {
namespace {

class Exr : public testing::Test {
protected:
    Image written_and_read(Precision precision) const {
        write_exr(path, image, precision);
        return read_exr(path);
    }

    static std::string refusal_of(const std::string& file) {
        try {
            read_exr(file);
        } catch (const InputError& error) {
            return error.what();
        }
        return "accepted";
    }

    Workspace workspace;
    std::string path = workspace.path("image.exr");
    Image image{.frame = {0, 0, 8, 6},
                .window = {3, 2, 1, 2},
                .channels = {"R", "Z"},
                .values = {0.1F, 0.1F, -65504, 1e6F},
                .exact_channels = {"Z"}};
};

TEST_F(Exr, KeepsExactChannelsExactAndHalvesFinite) {
    const Image read = written_and_read(Precision::half);
    EXPECT_THAT(read.values, testing::ElementsAre(1638.F / 16384, 0.1F, -65504, 1e6F));
    EXPECT_EQ(read.exact_channels, image.exact_channels);
    EXPECT_EQ(written_and_read(Precision::single).values, image.values);
}

TEST_F(Exr, KeepsEveryRowOfATallImage) {
    image.window = {-3, -70, 2, 333};
    image.values.resize(2 * image.window.pixel_count());
    std::iota(image.values.begin(), image.values.end(), 0.F);
    EXPECT_EQ(written_and_read(Precision::half).values, image.values);
}

TEST_F(Exr, WritesTheHeaderThatOpenExrExpects) {
    image.attributes = {{"owner", "me"},
                        {"samples", 64},
                        {"focus", 2.5F},
                        {"worldToCamera", std::array<float, 16>{1, 0, 0, 0, 0, 1, 0, 0,  //
                                                                0, 0, 1, 0, 7, 8, 9, 1}}};
    const Image read = written_and_read(Precision::half);
    EXPECT_THAT(read.attributes, testing::IsSupersetOf(image.attributes));
    EXPECT_EQ(read.window.x, 3);
    EXPECT_EQ(read.frame.height, 6);
    EXPECT_EQ(read.chromaticities, rec709);

    const Imf::Header header = Imf::InputFile(path.c_str()).header();
    EXPECT_EQ(Imf::worldToCamera(header).translation(), Imath::V3f(7, 8, 9));
    EXPECT_EQ(Imf::chromaticities(header), Imf::Chromaticities());
    EXPECT_EQ(header.dataWindow(), Imath::Box2i({3, 2}, {3, 3}));
}

TEST_F(Exr, CarriesAttributesOfOtherTypes) {
    Imf::Header header(1, 1);
    header.channels().insert("Y", Imf::Channel());
    Imf::addTimeCode(header, Imf::TimeCode(1, 2, 3, 4));
    {
        half grey = 1;
        Imf::FrameBuffer pixels;
        pixels.insert("Y", Imf::Slice::Make(Imf::HALF, &grey, header.dataWindow()));
        Imf::OutputFile file(path.c_str(), header);
        file.setFrameBuffer(pixels);
        file.writePixels(1);
    }
    write_exr(path, read_exr(path), Precision::half);
    EXPECT_EQ(Imf::timeCode(Imf::InputFile(path.c_str()).header()), Imf::TimeCode(1, 2, 3, 4));
}

TEST_F(Exr, TakesLongNamesAndRefusesOnesThatWouldBeLost) {
    image.channels[1] = std::string(255, 'z');
    EXPECT_EQ(written_and_read(Precision::half).channels, image.channels);
    image.channels[1] += 'z';
    EXPECT_THROW(write_exr(path, image, Precision::half), std::runtime_error);
    image.channels[1] = "R";
    EXPECT_THROW(write_exr(path, image, Precision::half), std::runtime_error);
}

TEST_F(Exr, SaysWhyAFileCannotBeRead) {
    using testing::HasSubstr;
    EXPECT_THAT(refusal_of(path), HasSubstr("image.exr: cannot read the file: No such file"));
    EXPECT_THAT(refusal_of(workspace.path("")), HasSubstr("Is a directory"));
    EXPECT_THAT(refusal_of(workspace.write("text.exr", "hello")), HasSubstr("not an EXR"));
    EXPECT_THAT(refusal_of(workspace.write("empty.exr", "")), HasSubstr("not an EXR"));

    write_exr(path, image, Precision::half);
    const std::string whole = read_file(path);
    for (const size_t length : {size_t(40), whole.size() - 3}) {
        EXPECT_THAT(refusal_of(workspace.write("cut.exr", whole.substr(0, length))),
                    HasSubstr("cut.exr: the EXR is cut off"));
    }

    Imf::Header deep(1, 1);
    deep.channels().insert("Z", Imf::Channel(Imf::FLOAT));
    deep.setType(Imf::DEEPSCANLINE);
    deep.compression() = Imf::ZIPS_COMPRESSION;
    { const Imf::DeepScanLineOutputFile file(path.c_str(), deep); }
    EXPECT_THAT(refusal_of(path), HasSubstr("deep EXR"));
}

}  // namespace
}  // namespace scrim
