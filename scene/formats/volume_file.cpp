#include "scene/formats/volume_file.h"

#include <cstring>

#include "core/io/file.h"

namespace scrim {

VolumeFile read_volume_file(const std::string& path) {
    struct Header {
        uint32_t magic_and_version, encoding;
        std::array<int32_t, 3> sizes;
        int32_t channels;
        std::array<Vec3f, 2> corners;
    };
    constexpr uint32_t floats = 1, bytes = 3;
    constexpr double most_values = 1 << 30;

    const std::string file = read_file(path);
    if (!file.starts_with("VOL\3"))
        throw InputError({path}, "this is not a volume of Mitsuba's version 3");
    if (file.size() < sizeof(Header)) throw InputError({path}, "the file is cut off in its header");
    Header header{};
    std::memcpy(&header, file.data(), sizeof header);
    if (header.encoding != floats && header.encoding != bytes)
        throw InputError({path}, "its values must be 32-bit floats or bytes");
    if (header.channels != 1 && header.channels != 3)
        throw InputError({path},
                         "it must have 1 or 3 channels, not " + std::to_string(header.channels));

    const auto [x, y, z] = header.sizes;
    const double count = double(x) * y * z * header.channels;
    const std::string claim = "its header claims " + std::to_string(x) + "x" + std::to_string(y) +
                              "x" + std::to_string(z) + " voxels";
    if (std::min({x, y, z}) < 1 || count > most_values)
        throw InputError({path}, claim + ", and a volume can have from 1 to 2^30 values");
    if (count * (header.encoding == floats ? 4 : 1) > double(file.size() - sizeof header))
        throw InputError({path}, claim + ", and the file is cut off");

    VolumeFile volume{header.sizes,
                      header.channels,
                      {header.corners[0], header.corners[1]},
                      std::vector<float>(size_t(count))};
    const char* const data = file.data() + sizeof header;
    if (header.encoding == floats)
        std::memcpy(volume.values.data(), data, 4 * volume.values.size());
    for (size_t index = 0; index < volume.values.size(); ++index) {
        if (header.encoding == bytes) volume.values[index] = float(uint8_t(data[index])) / 255;
        if (!std::isfinite(volume.values[index]))
            throw InputError({path}, "voxel " + std::to_string(index / header.channels) +
                                         " is a NaN or an infinity");
    }
    return volume;
}

}  // namespace scrim
