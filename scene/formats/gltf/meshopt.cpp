#include "scene/formats/gltf/meshopt.h"

#include <meshoptimizer.h>

namespace scrim::gltf {

// The library asserts what is checked here.
std::string decode_meshopt(const Json& extension, std::string_view packed) {
    enum Mode { attributes, triangles, indices };
    enum Filter { plain, octahedral, quaternion, exponential };
    const size_t mode = extension["mode"].choice({"ATTRIBUTES", "TRIANGLES", "INDICES"});
    const size_t filter =
        extension["filter"].choice({"NONE", "OCTAHEDRAL", "QUATERNION", "EXPONENTIAL"});
    const size_t count = extension["count"].count(), stride = extension["byteStride"].count();
    const bool suits_mode = mode == attributes ? stride > 0 && stride <= 256 && stride % 4 == 0
                                               : (stride == 2 || stride == 4) && filter == plain;
    const bool suits_filter = (filter != octahedral || stride == 4 || stride == 8) &&
                              (filter != quaternion || stride == 8);
    if (!suits_mode || !suits_filter)
        extension["byteStride"].fail("does not suit the mode and filter");
    if (mode == triangles && count % 3 != 0) extension["count"].fail("must be a multiple of 3");

    std::string bytes(count * stride, '\0');
    using Decoder = int (*)(void*, size_t, size_t, const unsigned char*, size_t);
    const std::array<Decoder, 3> decoders{meshopt_decodeVertexBuffer, meshopt_decodeIndexBuffer,
                                          meshopt_decodeIndexSequence};
    if (decoders[mode](bytes.data(), count, stride,
                       reinterpret_cast<const unsigned char*>(packed.data()), packed.size()) != 0)
        extension.fail("has damaged data");
    const std::array filters{meshopt_decodeFilterOct, meshopt_decodeFilterQuat,
                             meshopt_decodeFilterExp};
    if (filter != plain) filters[filter - 1](bytes.data(), count, stride);
    return bytes;
}

}  // namespace scrim::gltf
