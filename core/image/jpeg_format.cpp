#include <turbojpeg.h>

#include <memory>
#include <stdexcept>

#include "core/image/common_formats.h"

namespace scrim {
namespace {

/// Reads the segments before the first scan. Returns the file with only those that the pixels need,
/// and none of the stray bytes between them, so that what libjpeg then says is about the pixels.
std::string read_segments(std::string_view file, ImageHeader& header) {
    using namespace std::string_view_literals;
    constexpr uint8_t start_of_scan = 0xda, app0 = 0xe0, app1 = 0xe1, app2 = 0xe2;
    std::string kept(file.substr(0, 2));
    kept.reserve(file.size() + 2);
    std::map<int, std::string_view> profile_parts;
    for (size_t at = 2; (at = file.find('\xff', at)) < file.size() - 1;) {
        const auto marker = uint8_t(file[at + 1]);
        if (marker == start_of_scan) {
            kept += file.substr(at);
            break;
        }
        if (marker < 0xc0 || marker == 0xff || (marker >= 0xd0 && marker <= 0xd9)) {
            ++at;  // It has no length.
            continue;
        }
        std::string segment(file.substr(at, 2 + std::max(integer_at(file, at + 2, 2), 2U)));
        const std::string_view body =
            file.substr(at, segment.size()).substr(std::min<size_t>(4, segment.size()));
        at += segment.size();
        if (marker == app0 && body.starts_with("JFIF\0"sv) && body.size() >= 12) {
            header.pixel_aspect = float(integer_at(body, 10, 2)) / float(integer_at(body, 8, 2));
            segment[9] = 1;  // Its version, which changes nothing.
        }
        if (marker == app1 && body.starts_with("Exif\0"sv)) read_exif(body, header);
        if (marker == app2 && body.starts_with("ICC_PROFILE\0"sv) && body.size() > 14)
            profile_parts[uint8_t(body[12])] = body.substr(14);
        if (marker != app1 && marker != app2) kept += segment;
    }
    for (const auto& [number, part] : profile_parts) header.tags.icc_profile += part;
    kept += "\xff\xd9";  // A file that lacks only its end marker is whole.
    return kept;
}

/// libjpeg goes on after a warning, and makes up the pixels that it could not read.
void judge_complaint(const std::string& complaint, ImageHeader& header) {
    const auto mentions = [&](const char* words) {
        return complaint.find(words) != std::string::npos;
    };
    if (!mentions("extraneous bytes") && !mentions("Invalid SOS") && !mentions("Adobe color"))
        throw std::runtime_error(complaint);
    header.warnings.push_back("it may be damaged: " + complaint);
}

}  // namespace

std::optional<StoredImage> decode_jpeg(std::string_view file) {
    StoredImage image{{.channels = 3}};
    const std::string kept = read_segments(file, image);
    const std::unique_ptr<void, decltype(&tjDestroy)> decoder(tjInitDecompress(), tjDestroy);
    const auto* bytes = reinterpret_cast<const unsigned char*>(kept.data());
    int subsampling = 0, color_space = 0;
    // It also fails for unusual subsampling, which does not matter here.
    tjDecompressHeader3(decoder.get(), bytes, kept.size(), &image.width, &image.height,
                        &subsampling, &color_space);
    if (image.width == 0) throw std::runtime_error(tjGetErrorStr2(decoder.get()));
    if (color_space == TJCS_CMYK || color_space == TJCS_YCCK) return std::nullopt;
    check_image_size(image.width, image.height, file.size());
    image.bytes.resize(size_t(image.width) * image.height * image.channels);
    if (tjDecompress2(decoder.get(), bytes, kept.size(), image.bytes.data(), 0, 0, 0, TJPF_RGB,
                      0) != 0)
        judge_complaint(tjGetErrorStr2(decoder.get()), image);
    return image;
}

}  // namespace scrim
