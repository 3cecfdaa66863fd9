#define ZLIB_CONST
#include <zlib.h>

#include <cstring>
#include <fstream>

#include "scene/formats/meshes/readers.h"

namespace scrim {
namespace {

constexpr uint16_t magic = 0x041C;
constexpr size_t header_size = 4;
constexpr uint32_t has_normals = 0x1;
constexpr uint32_t has_uvs = 0x2;
constexpr uint32_t has_colors = 0x8;
constexpr uint32_t has_face_normals = 0x10;
constexpr uint32_t is_double = 0x2000;

template <class T>
T number_at(std::string_view bytes, size_t offset) {
    T value;
    std::memcpy(&value, bytes.data() + offset, sizeof(T));
    return value;
}

/// A file may hold thousands of meshes, so only the part that is needed is read.
class FileParts {
public:
    explicit FileParts(const std::string& path) : file_(path, std::ios::binary | std::ios::ate) {
        if (!file_)
            throw InputError({path}, std::string("cannot read the file: ") + std::strerror(errno));
        size_ = size_t(file_.tellg());
    }

    size_t size() const { return size_; }

    /// Fewer where the file ends.
    std::string bytes_at(size_t offset, size_t count) {
        std::string bytes(count, '\0');
        file_.clear();
        file_.seekg(std::streamoff(offset));
        bytes.resize(size_t(file_.read(bytes.data(), std::streamsize(count)).gcount()));
        return bytes;
    }

    /// With zeros for what is missing.
    template <class T>
    T number(size_t offset) {
        return number_at<T>(bytes_at(offset, sizeof(T)).append(sizeof(T), '\0'), 0);
    }

private:
    std::ifstream file_;
    size_t size_ = 0;
};

/// Reads numbers from a zlib stream. Memory grows only with the data that is really there.
class Inflater {
public:
    Inflater(std::string path, FileParts& file, size_t offset)
        : path_(std::move(path)), file_(file), offset_(offset) {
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
        int status = Z_OK;
        while (status == Z_OK && stream_.avail_out > 0) {
            if (stream_.avail_in == 0) {
                compressed_ = file_.bytes_at(offset_, chunk);
                offset_ += compressed_.size();
                stream_.next_in = reinterpret_cast<const Bytef*>(compressed_.data());
                stream_.avail_in = uInt(compressed_.size());
            }
            status = inflate(&stream_, Z_NO_FLUSH);
        }
        pending_.resize(pending_.size() - stream_.avail_out);
        if (status == Z_DATA_ERROR || pending_.size() < needed)
            throw InputError({path_}, "the mesh is cut off or damaged");
    }

    std::string path_;
    FileParts& file_;
    size_t offset_;
    z_stream stream_{};
    std::string compressed_, pending_;
    size_t used_ = 0;
};

/// The file ends with an offset for each mesh, and then their count.
size_t offset_of_mesh(const std::string& path, FileParts& file, int version, size_t index) {
    if (index == 0) return 0;
    const size_t width = version == 3 ? 4 : 8;
    const size_t count = file.number<uint32_t>(file.size() - 4);
    if (count * width + 4 > file.size())
        throw InputError({path}, "the file is cut off: its list of meshes is missing");
    if (index >= count)
        throw InputError({path}, "there is no mesh " + std::to_string(index) + "; the file has " +
                                     std::to_string(count) + ", counted from 0");
    const size_t entry = file.size() - 4 - (count - index) * width;
    const size_t offset =
        version == 3 ? file.number<uint32_t>(entry) : file.number<uint64_t>(entry);
    if (offset > file.size() - header_size)
        throw InputError({path}, "the list of meshes is damaged");
    return offset;
}

LoadedMesh read_mesh(const std::string& path, Inflater& data, int version) {
    const auto flags = data.take<uint32_t>();
    for (bool is_in_name = version == 4; is_in_name;) is_in_name = data.take<char>() != '\0';
    const auto vertex_count = data.take<uint64_t>();
    const auto face_count = data.take<uint64_t>();
    if (face_count == 0 && vertex_count == 0) return {Mesh::point()};
    if (face_count == 0) throw InputError({path}, "the mesh has no faces");
    if (std::max(vertex_count, face_count) > max_mesh_elements)
        throw InputError({path}, "the mesh claims more than " + std::to_string(max_mesh_elements) +
                                     " vertices or faces");

    const auto take_real = [&] {
        return (flags & is_double) != 0 ? float(data.take<double>()) : data.take<float>();
    };
    const auto take_vector = [&] { return Vec3f{take_real(), take_real(), take_real()}; };
    LoadedMesh mesh{{.has_normals = (flags & has_normals) != 0, .has_uvs = (flags & has_uvs) != 0}};
    mesh.asks_for_facets = (flags & has_face_normals) != 0;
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

LoadedMesh read_serialized(const std::string& path, int shape_index) {
    FileParts file(path);
    if (file.size() < header_size || file.number<uint16_t>(0) != magic)
        throw InputError({path}, "this is not a Mitsuba .serialized file");
    const int version = file.number<uint16_t>(2);
    if (version != 3 && version != 4)
        throw InputError({path}, "the file has version " + std::to_string(version) +
                                     ", and Scrim reads 3 and 4");
    Inflater data(path, file, offset_of_mesh(path, file, version, shape_index) + header_size);
    return read_mesh(path, data, version);
}

}  // namespace scrim
