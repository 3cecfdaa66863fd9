#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>
#include <OpenImageIO/texture.h>

#include <fstream>

#include "core/image/oiio_module/ocio.h"

namespace scrim {
namespace {

[[noreturn]] void fail(const std::string& report) {
    throw std::runtime_error(report.substr(0, report.find('\n')));
}

int leading_channels(const OIIO::ImageSpec& spec) {
    const int colors = spec.nchannels < 3 ? 1 : 3;
    const bool has_spare = spec.nchannels == colors + 1 && spec.z_channel != colors;
    return has_spare || spec.alpha_channel == colors ? colors + 1 : colors;
}

StoredImage read(const std::string& path) {
    OIIO::ImageSpec hints;
    hints["oiio:UnassociatedAlpha"] = 1;  // Keep the colour under transparent texels.
    const auto input = OIIO::ImageInput::open(path, &hints);
    if (!input) fail(OIIO::geterror());

    const OIIO::ImageSpec& spec = input->spec();
    if (spec.depth > 1) fail("it must be flat");
    if (!is_plausible_size(spec.width, spec.height, OIIO::Filesystem::file_size(path)))
        fail(implausible_size(spec.width, spec.height));
    StoredImage image{.width = spec.width,
                      .height = spec.height,
                      .channels = leading_channels(spec),
                      .is_float = spec.format.is_floating_point()};
    const auto read_into = [&]<class T>(std::vector<T>& values) {
        values.resize(spec.image_pixels() * image.channels);
        return input->read_image(0, 0, 0, image.channels, OIIO::BaseTypeFromC<T>::value,
                                 values.data());
    };
    const bool is_whole =
        spec.format == OIIO::TypeUInt8 ? read_into(image.bytes) : read_into(image.floats);
    if (!is_whole || input->has_error()) fail(input->geterror());
    return image;
}

void write(const std::string& path, const Image& image, const std::string& extension) {
    OIIO::ImageSpec spec(image.window.width, image.window.height, int(image.channels.size()),
                         OIIO::TypeUInt8);
    spec.channelnames = image.channels;
    spec.alpha_channel = spec.channelindex("A");
    spec["oiio:ColorSpace"] = "sRGB";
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
        read(path);
        return;
    }
    std::ofstream file(path, std::ios::binary);
    file.write(reinterpret_cast<const char*>(encoded.buffer().data()),
               std::ssize(encoded.buffer()));
    file.close();
    if (!file) fail(std::strerror(errno));
}

using TextureSystemPtr = std::shared_ptr<OIIO::TextureSystem>;

TextureSystemPtr make_private_texture_system() {
#if OIIO_VERSION_MAJOR >= 3
    return OIIO::TextureSystem::create(false);
#else
    return {OIIO::TextureSystem::create(false),
            [](OIIO::TextureSystem* system) { OIIO::TextureSystem::destroy(system); }};
#endif
}

class OiioCachedImage final : public CachedImage {
public:
    OiioCachedImage(TextureSystemPtr system, const std::string& path)
        : system_(std::move(system)), handle_(system_->get_texture_handle(OIIO::ustring(path))) {
        const auto input = OIIO::ImageInput::open(path);
        if (!input) fail(OIIO::geterror());
        const OIIO::ImageSpec& spec = input->spec();
        header_ = {.width = spec.width,
                   .height = spec.height,
                   .channels = leading_channels(spec),
                   .is_float = spec.format.is_floating_point()};
        corner_ = {float(spec.x - spec.full_x) / float(spec.full_width),
                   float(spec.y - spec.full_y) / float(spec.full_height)};
        extent_ = {float(spec.width) / float(spec.full_width),
                   float(spec.height) / float(spec.full_height)};
        is_tiled_ = spec.tile_width > 0;
    }

    const StoredImage& header() const override { return header_; }
    bool is_tiled() const override { return is_tiled_; }

    Answer look_up(const Query& query, const Style& style, bool wants_slopes) const override {
        using Options = OIIO::TextureOpt;
        constexpr std::array wraps{Options::WrapPeriodic, Options::WrapMirror, Options::WrapClamp};
        Options options;
        options.swrap = wraps[size_t(style.wrap_u)];
        options.twrap = wraps[size_t(style.wrap_v)];
        options.mipmode = style.is_nearest ? Options::MipModeOneLevel : Options::MipModeTrilinear;
        options.interpmode = style.is_nearest ? Options::InterpClosest : Options::InterpBilinear;
        Answer answer{};
        if (!system_->texture(handle_, nullptr, options, corner_[0] + extent_[0] * query.u,
                              corner_[1] + extent_[1] * query.v, extent_[0] * query.width, 0, 0,
                              extent_[1] * query.width, header_.channels, answer.value.data(),
                              wants_slopes ? answer.along_u.data() : nullptr,
                              wants_slopes ? answer.along_v.data() : nullptr))
            fail(system_->geterror());
        return answer;
    }

private:
    TextureSystemPtr system_;
    OIIO::TextureSystem::TextureHandle* handle_;
    StoredImage header_;
    bool is_tiled_;

    // The cache's uv spans the display window, and ours the pixels.
    std::array<float, 2> corner_{}, extent_{};
};

class OiioTileCache final : public TileCache {
public:
    explicit OiioTileCache(int megabytes) {
        system_->attribute("autotile", 64);
        system_->attribute("automip", 1);
        system_->attribute("unassociatedalpha", 1);
        system_->attribute("deduplicate", 0);
        system_->attribute("max_memory_MB", float(megabytes));
    }

    void forget(const std::string& path) override {
        system_->invalidate(OIIO::ustring(path), true);
    }

    std::unique_ptr<CachedImage> open(const std::string& path) override {
        return std::make_unique<OiioCachedImage>(system_, path);
    }

private:
    TextureSystemPtr system_ = make_private_texture_system();
};

std::unique_ptr<TileCache> make_tile_cache(int megabytes) {
    return std::make_unique<OiioTileCache>(megabytes);
}

}  // namespace

extern "C" [[gnu::visibility("default")]] const OiioModule scrim_oiio_module{
    read, write, open_ocio_config, make_tile_cache};

}  // namespace scrim
