#define ZLIB_CONST
#include <zlib.h>

#include <cstring>

#include "core/io/file.h"
#include "scene/formats/meshes/readers.h"

namespace scrim {
namespace {

constexpr uint16_t magic = 0x041C;
constexpr size_t header_size = 4;
constexpr uint32_t has_normals = 0x1;
constexpr uint32_t has_uvs = 0x2;
constexpr uint32_t has_colors = 0x8;
constexpr uint32_t is_double = 0x2000;

template <class T>
T number_at(std::string_view bytes, size_t offset) {
    T value;
    std::memcpy(&value, bytes.data() + offset, sizeof(T));
    return value;
}

/// Reads numbers from a zlib stream. Memory grows only with the data that is really there.
class Inflater {
public:
    Inflater(std::string path, std::string_view compressed) : path_(std::move(path)) {
        stream_.next_in = reinterpret_cast<const Bytef*>(compressed.data());
        stream_.avail_in = uInt(std::min<size_t>(compressed.size(), UINT32_MAX));
        if (inflateInit(&stream_) != Z_OK) throw std::bad_alloc();
    }
    Inflater(const Inflater&) = delete;
    Inflater& operator=(const Inflater&) = delete;
    ~Inflater() { inflateEnd(&stream_); }

    template <class T>
    T take() {
        if (pending_.size() - used_ < sizeof(T)) refill(sizeof(T));
        used_ += sizeof(T);
        return number_at<T>(pending_, used_ - sizeof(T));
    }

private:
    void refill(size_t needed) {
        constexpr size_t chunk = 1 << 16;
        pending_.erase(0, used_);
        used_ = 0;
        const size_t kept = pending_.size();
        pending_.resize(kept + chunk);
        stream_.next_out = reinterpret_cast<Bytef*>(pending_.data() + kept);
        stream_.avail_out = chunk;
        const int status = inflate(&stream_, Z_NO_FLUSH);
        pending_.resize(pending_.size() - stream_.avail_out);
        if (status == Z_DATA_ERROR || pending_.size() < needed)
            throw InputError({path_}, "the mesh is cut off or damaged");
    }

    std::string path_;
    z_stream stream_{};
    std::string pending_;
    size_t used_ = 0;
};

/// The file ends with an offset for each mesh, and then their count.
size_t offset_of_mesh(const std::string& path, std::string_view bytes, int version, size_t index) {
    if (index == 0) return 0;
    const size_t width = version == 3 ? 4 : 8;
    const size_t count = number_at<uint32_t>(bytes, bytes.size() - 4);
    if (count * width + 4 > bytes.size())
        throw InputError({path}, "the file is cut off: its list of meshes is missing");
    if (index >= count)
        throw InputError({path}, "there is no mesh " + std::to_string(index) + "; the file has " +
                                     std::to_string(count) + ", counted from 0");
    const size_t entry = bytes.size() - 4 - (count - index) * width;
    const size_t offset =
        version == 3 ? number_at<uint32_t>(bytes, entry) : number_at<uint64_t>(bytes, entry);
    if (offset > bytes.size() - header_size)
        throw InputError({path}, "the list of meshes is damaged");
    return offset;
}

Mesh read_mesh(const std::string& path, Inflater& data, int version) {
    const auto flags = data.take<uint32_t>();
    for (bool is_in_name = version == 4; is_in_name;) is_in_name = data.take<char>() != '\0';
    const auto vertex_count = data.take<uint64_t>();
    const auto face_count = data.take<uint64_t>();
    if (face_count == 0) throw InputError({path}, "the mesh has no faces");
    if (std::max(vertex_count, face_count) > max_mesh_elements)
        throw InputError({path}, "the mesh claims more than " + std::to_string(max_mesh_elements) +
                                     " vertices or faces");

    const auto take_real = [&] {
        return (flags & is_double) != 0 ? float(data.take<double>()) : data.take<float>();
    };
    const auto take_vector = [&] { return Vec3f{take_real(), take_real(), take_real()}; };
    Mesh mesh{.has_normals = (flags & has_normals) != 0, .has_uvs = (flags & has_uvs) != 0};
    while (mesh.vertices.size() < vertex_count) mesh.vertices.push_back({take_vector()});
    for (size_t i = 0; mesh.has_normals && i < vertex_count; ++i)
        mesh.vertices[i].normal = take_vector();
    for (size_t i = 0; mesh.has_uvs && i < vertex_count; ++i)
        mesh.vertices[i].uv = {take_real(), take_real()};
    for (size_t i = 0; (flags & has_colors) != 0 && i < vertex_count; ++i)
        mesh.primvars["vertex_color"].values.push_back(std::bit_cast<Rgbf>(take_vector()));

    const auto take_corner = [&] {
        const auto index = data.take<uint32_t>();
        if (index >= vertex_count)
            throw InputError({path}, "a face uses vertex " + std::to_string(index) +
                                         ", and there are " + std::to_string(vertex_count));
        return int32_t(index);
    };
    while (mesh.faces.size() < face_count)
        mesh.faces.push_back({take_corner(), take_corner(), take_corner()});
    return mesh;
}

}  // namespace

Mesh read_serialized(const std::string& path, int shape_index) {
    const std::string bytes = read_file(path);
    if (bytes.size() < header_size || number_at<uint16_t>(bytes, 0) != magic)
        throw InputError({path}, "this is not a Mitsuba .serialized file");
    const int version = number_at<uint16_t>(bytes, 2);
    if (version != 3 && version != 4)
        throw InputError({path}, "the file has version " + std::to_string(version) +
                                     ", and Scrim reads 3 and 4");
    Inflater data(path, std::string_view(bytes).substr(
                            offset_of_mesh(path, bytes, version, shape_index) + header_size));
    return read_mesh(path, data, version);
}

}  // namespace scrim
