#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>

#include <fstream>

#include "core/image/oiio_module/ocio.h"

namespace scrim {
namespace {

[[noreturn]] void fail(const std::string& report) {
    throw std::runtime_error(report.empty() ? "it is cut off or damaged"
                                            : report.substr(0, report.find('\n')));
}

/// The wheel's OpenImageIO lacks these. It would take a raw file's thumbnail for its picture.
void check_reader_exists(const std::string& path) {
    const std::string extension = OIIO::Strutil::lower(OIIO::Filesystem::extension(path)) + " ";
    for (const auto& [reader, extensions, name] :
         {std::array{"heif", ".avif .heic .heif .hif ", "HEIF or AVIF"},
          {"raw", ".3fr .arw .cr2 .cr3 .dng .erf .iiq .nef .nrw .orf .pef .raf .rw2 .sr2 .srw ",
           "cameras' raw files"}}) {
        if (extension.size() > 1 &&
            std::string_view(extensions).find(extension) != std::string::npos &&
            !OIIO::is_imageio_format_name(reader))
            fail(std::string("this install of Scrim has no reader for ") + name +
                 "; convert the file, or build Scrim from source");
    }
}

int leading_channels(const OIIO::ImageSpec& spec) {
    const int colors = spec.nchannels < 3 ? 1 : 3;
    const bool has_spare = spec.nchannels == colors + 1 && spec.z_channel != colors;
    return has_spare || spec.alpha_channel == colors ? colors + 1 : colors;
}

ColorTags tags_of(const OIIO::ImageSpec& spec, std::string_view format) {
    ColorTags tags;
    if (const OIIO::ParamValue* profile = spec.find_attribute("ICCProfile"))
        tags.icc_profile.assign(static_cast<const char*>(profile->data()), profile->datasize());
    const std::string space = spec.get_string_attribute("oiio:ColorSpace");
    if (space == "KodakLog") tags.unsupported = "logarithmic codes";
    // For other formats, these are OpenImageIO's own guesses.
    if (format == "targa" || format == "png") {
        if (const float gamma = spec.get_float_attribute("oiio:Gamma"); gamma > 0)
            tags.gamma = gamma;
        if (format == "targa" && (space == "linear" || space == "lin_rec709_scene")) tags.gamma = 1;
    }
    return tags;
}

bool is_premultiplied(const OIIO::ImageSpec& spec, std::string_view format) {
    if (spec.alpha_channel < 0 || spec.get_int_attribute("oiio:UnassociatedAlpha") != 0)
        return false;
    constexpr int targa_premultiplied = 4;
    return format == "tiff" || spec.get_int_attribute("targa:alpha_type") == targa_premultiplied;
}

/// What is left to do of it, since some libraries turn the pixels themselves.
int orientation_of(const OIIO::ImageSpec& spec, std::string_view format) {
    const int given = spec.get_int_attribute("Orientation", 1);
    if (format == "heif" || format == "raw" || given < 1 || given > 8) return 1;

    // Where libtiff converts the colours, it also mirrors the image, but never transposes it.
    constexpr int ycbcr = 6, jpeg = 7;
    const bool is_mirrored =
        spec.get_int_attribute("tiff:PhotometricInterpretation") >= ycbcr ||
        (spec.get_int_attribute("tiff:Compression") == jpeg && spec.nchannels != 3);
    return is_mirrored ? std::array{1, 1, 1, 1, 5, 7, 5, 7}[given - 1] : given;
}

ImageHeader header_of(const OIIO::ImageSpec& spec, const std::string& format) {
    ImageHeader header{
        .width = spec.width,
        .height = spec.height,
        .channels = leading_channels(spec),
        .is_float = spec.format.is_floating_point(),
        .is_premultiplied = is_premultiplied(spec, format),
        .is_cube_map = spec.get_string_attribute("textureformat") == "CubeFace Environment",
        .orientation = orientation_of(spec, format),
        .pixel_aspect = spec.get_float_attribute("PixelAspectRatio", 1),
        .tags = tags_of(spec, format)};
    const std::string model = spec.get_string_attribute(format + ":ColorSpace");
    if (model == "CMYK" || model == "YCbCrK" || model.ends_with("LAB") ||
        model == "color separated") {
        header.warnings.push_back("its " + model + " colours become RGB only roughly");
        header.tags.icc_profile.clear();
    }
    if (spec.nchannels == 2 && spec.get_string_attribute("compression") == "BC5")
        header.warnings.emplace_back("its red and green are read as grey and alpha");
    return header;
}

class OiioReader final : public ImageReader {
public:
    explicit OiioReader(const std::string& path) {
        check_reader_exists(path);
        OIIO::ImageSpec hints;
        hints["oiio:UnassociatedAlpha"] = 1;  // Keep the colour under transparent texels.
        input_ = OIIO::ImageInput::open(path, &hints);
        if (!input_) fail(OIIO::geterror());

        const OIIO::ImageSpec spec = input_->spec();
        const std::string format = input_->format_name();
        if (spec.depth > 1 || spec.deep) fail("it must be flat");
        const bool packs_tightly =
            format == "tiff" || format == "jpeg2000" || format == "heif" || format == "webp";
        const auto check_size = [&](int width, int height) {
            if (!could_hold(OIIO::Filesystem::file_size(path), width, height,
                            packs_tightly ? most_flat_pixels : 1e6))
                fail(implausible_size(width, height));
        };
        check_size(spec.width, spec.height);
        // OpenImageIO takes a TIFF that gives no depth for 8 bits, and not for 1.
        if (spec.get_int_attribute("tiff:Compression") == 1 &&
            spec.get_int_attribute("oiio:BitsPerSample") == 8 &&
            spec.image_pixels() > OIIO::Filesystem::file_size(path))
            fail("it is cut off, or has 1 bit to a pixel and does not say so");
        tile = {0, 0, spec.tile_width, spec.tile_height};
        seeks_quickly = is_tiled();
        if (is_tiled()) check_size(spec.tile_width, spec.tile_height);
        header = header_of(spec, format);
        has_bytes_ = spec.format == OIIO::TypeUInt8;
        for (int level = 0; level == 0 || (is_tiled() && input_->seek_subimage(0, level)); ++level)
            levels.push_back({0, 0, input_->spec().width, input_->spec().height});
        data_window = levels.front();
        // Seeking past the last level always leaves an error.
        if (input_->geterror().find("directory") != std::string::npos) fail("it is cut off");
    }

    StoredImage read(int level, const Window& region) override {
        const OIIO::ImageSpec spec = input_->spec_dimensions(0, level);
        const Window held = is_tiled() ? whole_tiles(region, levels[level], tile)
                                       : Window{0, region.y, spec.width, region.height};
        StoredImage image{header};
        const auto read_into = [&]<class T>(std::vector<T>& values) {
            values.resize(held.pixel_count() * header.channels);
            const int x = spec.x + held.x, y = spec.y + held.y;
            const OIIO::TypeDesc type = OIIO::BaseTypeFromC<T>::value;
            const bool is_whole =
                is_tiled()
                    ? input_->read_tiles(0, level, x, x + held.width, y, y + held.height, spec.z,
                                         spec.z + 1, 0, header.channels, type, values.data())
                    : input_->read_scanlines(0, level, y, y + held.height, spec.z, 0,
                                             header.channels, type, values.data());
            if (!is_whole || input_->has_error()) fail(input_->geterror());
        };
        has_bytes_ ? read_into(image.bytes) : read_into(image.floats);
        return reframed(std::move(image), held, region);
    }

private:
    std::unique_ptr<OIIO::ImageInput> input_;
    bool has_bytes_;
};

std::unique_ptr<ImageReader> open(const std::string& path) {
    return std::make_unique<OiioReader>(path);
}

void write(const std::string& path, const Image& image, const std::string& extension,
           const std::string& icc_profile) {
    OIIO::ImageSpec spec(image.window.width, image.window.height, int(image.channels.size()),
                         OIIO::TypeUInt8);
    spec.channelnames = image.channels;
    spec.alpha_channel = spec.channelindex("A");
    if (!icc_profile.empty())
        spec.attribute("ICCProfile", OIIO::TypeDesc(OIIO::TypeDesc::UINT8, int(icc_profile.size())),
                       icc_profile.data());
    spec["oiio:UnassociatedAlpha"] = 1;
    const bool is_tiff = extension.starts_with(".t");
    if (is_tiff) spec["DateTime"] = "1970:01:01 00:00:00";  // Or equal renders would differ.
    if (extension.starts_with(".j")) {
        spec["Compression"] = "jpeg:95";
        spec["jpeg:subsampling"] = "4:4:4";
    }

    // Given a full disk, the JPEG writer ends the process, so it writes to memory. The TIFF writer
    // cannot, so its file is read back.
    OIIO::Filesystem::IOVecOutput encoded;
    const auto output = OIIO::ImageOutput::create(path, is_tiff ? nullptr : &encoded);
    if (!output) fail(OIIO::geterror());
    if (!output->open(path, spec) || !output->write_image(OIIO::TypeFloat, image.values.data()) ||
        !output->close()) {
        fail(output->geterror());
    }
    if (is_tiff) {
        OiioReader(path).read(0, {0, 0, image.window.width, image.window.height});
        return;
    }
    std::ofstream file(path, std::ios::binary);
    file.write(reinterpret_cast<const char*>(encoded.buffer().data()),
               std::ssize(encoded.buffer()));
    file.close();
    if (!file) fail(std::strerror(errno));
}

}  // namespace

extern "C" [[gnu::visibility("default")]] const OiioModule scrim_oiio_module{open, write,
                                                                             open_ocio_config};

}  // namespace scrim
