#include "scene/formats/gltf/document.h"

#include <filesystem>

#include "core/image/common_formats.h"
#include "core/io/encoding.h"
#include "core/io/resources.h"
#include "core/io/text.h"
#include "scene/formats/gltf/meshopt.h"
#include "scene/formats/gltf/uri.h"

namespace scrim::gltf {
namespace {

constexpr std::string_view known_extensions =
    "EXT_mesh_gpu_instancing EXT_meshopt_compression EXT_texture_webp KHR_draco_mesh_compression "
    "KHR_lights_punctual KHR_materials_anisotropy KHR_materials_clearcoat "
    "KHR_materials_diffuse_transmission KHR_materials_dispersion KHR_materials_emissive_strength "
    "KHR_materials_ior KHR_materials_iridescence KHR_materials_pbrSpecularGlossiness "
    "KHR_materials_sheen KHR_materials_specular KHR_materials_transmission KHR_materials_unlit "
    "KHR_materials_variants KHR_materials_volume KHR_mesh_quantization KHR_node_visibility "
    "KHR_texture_transform KHR_xmp KHR_xmp_json_ld";

bool is_binary(std::string_view contents) { return contents.starts_with("glTF"); }

}  // namespace

Document::Document(const std::string& path, double max_megabytes, std::vector<FileStamp>& files,
                   Diagnostics& diagnostics)
    : path_(path),
      files_(files),
      allowance_(max_megabytes * 0x1p20),
      contents_(read_and_count(path)),
      root_(Json::parse(json_chunk(), path, !is_binary(contents_), diagnostics)) {
    if (const Json version = root_["asset"]["version"]; !version.text().starts_with("2."))
        version.fail("is " + in_quotes(version.text()) + ", and Scrim reads glTF 2");
    if (const Json least = root_["asset"]["minVersion"]; least.text("2.0") != "2.0")
        least.fail("is " + in_quotes(least.text()) + ", and Scrim reads glTF 2.0");
    check_extensions();
}

std::string Document::read_and_count(const std::string& path) {
    const FileStamp& stamp = files_.emplace_back(FileStamp::of(path));
    std::string contents = read_file(path);
    if (counted_files_.insert(stamp.inode).second)
        allowance_ += expansion_limit * double(contents.size());
    return contents;
}

/// It also finds the binary chunk.
std::string_view Document::json_chunk() {
    if (contents_.starts_with("version https://git-lfs"))
        throw InputError({path_}, "it is only a pointer of Git LFS; run git lfs pull",
                         Code::bad_file);
    if (!is_binary(contents_)) return contents_ = decoded_text(std::move(contents_));

    const auto fail = [&](const std::string& part, const std::string& problem) {
        throw InputError({.file = path_, .part = part}, problem, Code::bad_file);
    };
    const auto word_at = [&](size_t offset) {
        return size_t{integer_at(contents_, offset, 4, false)};
    };
    constexpr size_t header_size = 12, chunk_header_size = 8;
    const size_t length = word_at(8);
    if (contents_.size() < header_size || length > contents_.size())
        fail("header", "the file is cut off after " + counted(contents_.size(), "byte"));
    if (word_at(4) != 2)
        fail("header", "its version is " + std::to_string(word_at(4)) + ", and Scrim reads glTF 2");

    std::optional<std::string_view> json;
    for (size_t at = header_size, number = 0; at + chunk_header_size <= length; ++number) {
        const size_t start = at + chunk_header_size, size = word_at(at);
        if (size > length - start)
            fail("chunk " + std::to_string(number),
                 "its " + counted(size, "byte") + " run past the end of the file");
        const std::string_view type = std::string_view(contents_).substr(at + 4, 4),
                               bytes = std::string_view(contents_).substr(start, size);
        if (number == 0 && type == "JSON") json = bytes;
        if (type.starts_with("BIN") && !binary_chunk_) binary_chunk_ = bytes;
        at = start + size;
    }
    if (!json) fail("chunk 0", "it must be JSON");
    return json.value();
}

void Document::check_extensions() const {
    const std::vector<std::string_view> known = split(known_extensions);
    const auto is_known = [&](const Json& name) {
        return std::ranges::count(known, name.text()) > 0;
    };
    Diagnostics refusals;
    for (const Json& name : root_["extensionsRequired"].items()) {
        if (!is_known(name))
            refusals.add(
                {name.where(),
                 "the file needs the extension " + in_quotes(name.text()) + ", which Scrim lacks",
                 Code::unknown_type});
    }
    if (refusals.has_errors()) throw InputError(refusals.entries());
    for (const Json& name : root_["extensionsUsed"].items()) {
        if (!is_known(name))
            name.warn("names " + in_quotes(name.text()) + ", which Scrim lacks and leaves out",
                      Code::unknown_type);
    }
}

void Document::reserve(double bytes, const Json& purpose) {
    if ((reserved_ += bytes) <= allowance_) return;
    purpose.fail("brings the asset to " + format_bytes(uint64_t(std::min(reserved_, 1e19))) +
                 " unpacked, and files of its size may take " + format_bytes(uint64_t(allowance_)) +
                 R"(; if you trust it, raise "max_megabytes")");
}

std::string Document::contents_of(const Json& uri) {
    if (std::optional<std::string> data = data_in(uri)) return std::move(*data);
    const std::string name = relative_path_in(uri);
    FileFinder finder(no_folders_);
    const Folders folders{folder_of(path_)};
    // Some exporters leave a % as it is.
    std::optional<std::string> path = finder.find_in(name, folders);
    if (!path) path = finder.find_in(uri.text(), folders);
    if (!path || !std::filesystem::is_regular_file(*path))
        uri.fail("names " + in_quotes(name) + ", which is no file beside the asset");
    if (std::ranges::count(split(name, "/\\"), "..") > 0)
        uri.note("names " + in_quotes(name) + ", which may lie outside the asset's folder",
                 Code::assumed);
    std::string contents = read_and_count(*path);
    reserve(double(contents.size()), uri);
    return contents;
}

std::string_view Document::buffer(size_t index) {
    const Json given = root_["buffers"].at(index), uri = given["uri"], length = given["byteLength"];
    if (!uri && (index > 0 || !binary_chunk_)) uri.fail("is missing, and so is a binary chunk");
    if (uri && !buffers_.contains(index)) buffers_[index] = contents_of(uri);
    const std::string_view bytes = uri ? buffers_[index] : binary_chunk_.value();
    if (length.count() > bytes.size())
        length.fail("is " + std::to_string(length.count()) + ", and the data has " +
                    counted(bytes.size(), "byte"));
    return bytes.substr(0, length.count());
}

std::string_view Document::slice_of_buffer(const Json& range) {
    const std::string_view bytes = buffer(range["buffer"].index_in(root_["buffers"]));
    const size_t offset = range["byteOffset"].count(0), length = range["byteLength"].count();
    if (offset + length > bytes.size())
        range.fail("ends at byte " + std::to_string(offset + length) + ", and its buffer has " +
                   std::to_string(bytes.size()));
    return bytes.substr(offset, length);
}

Document::View Document::view(const Json& index) {
    const Json given = index.item_of(root_["bufferViews"]);
    const size_t stride = given["byteStride"].count(0);
    if (stride > 252) given["byteStride"].fail("must be at most 252");
    const Json packed = given.extension("EXT_meshopt_compression");
    if (!packed) return {slice_of_buffer(given), stride};

    if (!unpacked_views_.contains(index.count())) {
        const std::string_view bytes = slice_of_buffer(packed);
        reserve(double(packed["count"].count()) * double(packed["byteStride"].count()), packed);
        unpacked_views_[index.count()] = decode_meshopt(packed, bytes);
    }
    return {unpacked_views_[index.count()], stride};
}

}  // namespace scrim::gltf
