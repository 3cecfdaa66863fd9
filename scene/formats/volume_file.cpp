#include "scene/formats/volume_file.h"

#include <cstring>

#include "core/io/file.h"

namespace scrim {
namespace {

float from_half(const char* bytes) {
    const int bits = uint8_t(bytes[0]) | uint8_t(bytes[1]) << 8;
    const int exponent = bits >> 10 & 31, fraction = bits & 1023;
    const float size = exponent == 31  ? infinity
                       : exponent == 0 ? std::ldexp(float(fraction), -24)
                                       : std::ldexp(float(1024 + fraction), exponent - 25);
    return bits >> 15 != 0 ? -size : size;
}

}  // namespace

VolumeFile read_volume_file(const std::string& path) {
    struct Header {
        uint32_t magic_and_version, encoding;
        std::array<int32_t, 3> sizes;
        int32_t channels;
        std::array<Vec3f, 2> corners;
    };
    constexpr uint32_t floats = 1, halves = 2, bytes = 3;
    constexpr double most_values = 1 << 30;

    const std::string file = read_file(path);
    if (!file.starts_with("VOL\3"))
        throw InputError({path}, "this is not a volume of Mitsuba's version 3");
    if (file.size() < sizeof(Header)) throw InputError({path}, "the file is cut off in its header");
    Header header{};
    std::memcpy(&header, file.data(), sizeof header);
    if (header.encoding < floats || header.encoding > bytes)
        throw InputError({path}, "its values must be floats of 32 or 16 bits, or bytes");
    if (header.channels != 1 && header.channels != 3)
        throw InputError({path},
                         "it must have 1 or 3 channels, not " + std::to_string(header.channels));

    const auto [x, y, z] = header.sizes;
    const double count = double(x) * y * z * header.channels;
    const std::string claim = "its header claims " + std::to_string(x) + "x" + std::to_string(y) +
                              "x" + std::to_string(z) + " voxels";
    if (std::min({x, y, z}) < 0 || count > most_values)
        throw InputError({path}, claim + ", and a volume can have from 0 to 2^30 values");
    if (count * (header.encoding == floats   ? 4
                 : header.encoding == halves ? 2
                                             : 1) >
        double(file.size() - sizeof header))
        throw InputError({path}, claim + ", and the file is cut off");

    VolumeFile volume{header.sizes,
                      header.channels,
                      {header.corners[0], header.corners[1]},
                      std::vector<float>(size_t(count))};
    const char* const data = file.data() + sizeof header;
    if (header.encoding == floats && count > 0)
        std::memcpy(volume.values.data(), data, 4 * volume.values.size());
    for (size_t index = 0; index < volume.values.size(); ++index) {
        if (header.encoding == bytes) volume.values[index] = float(uint8_t(data[index])) / 255;
        if (header.encoding == halves) volume.values[index] = from_half(data + 2 * index);
        if (!std::isfinite(volume.values[index]))
            throw InputError({path}, "voxel " + std::to_string(index / header.channels) +
                                         " is a NaN or an infinity");
    }
    return volume;
}

}  // namespace scrim
