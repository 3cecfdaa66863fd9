#include "scene/formats/gltf/draco.h"

#include <draco/compression/decode.h>
#include <draco/compression/point_cloud/point_cloud_decoder.h>
#include <draco/core/varint_decoding.h>
#include <draco/metadata/metadata_decoder.h>

namespace scrim::gltf {
namespace {

/// The faces and vertices together that a stream claims, which the decoder would make room for
/// unchecked. Nothing if it is not of the version that glTF asks for.
std::optional<double> claimed_elements(std::string_view bytes) {
    draco::DecoderBuffer buffer;
    buffer.Init(bytes.data(), bytes.size());
    draco::DracoHeader header{};
    if (!draco::PointCloudDecoder::DecodeHeader(&buffer, &header).ok() ||
        header.encoder_type != draco::TRIANGULAR_MESH || header.version_major != 2 ||
        header.version_minor != 2)
        return std::nullopt;
    draco::GeometryMetadata metadata;
    if ((header.flags & METADATA_FLAG_MASK) != 0 &&
        !draco::MetadataDecoder().DecodeGeometryMetadata(&buffer, &metadata))
        return std::nullopt;
    uint8_t traversal = 0;
    if (header.encoder_method == draco::MESH_EDGEBREAKER_ENCODING && !buffer.Decode(&traversal))
        return std::nullopt;
    uint32_t first = 0, second = 0;
    if (!draco::DecodeVarint(&first, &buffer) || !draco::DecodeVarint(&second, &buffer))
        return std::nullopt;
    return double(first) + second;
}

}  // namespace

DracoMesh::DracoMesh(Document& document, const Json& extension) {
    constexpr double bytes_each = 64;
    const std::string_view bytes = document.view(extension["bufferView"]).bytes;
    const std::optional<double> elements = claimed_elements(bytes);
    if (!elements) extension.fail("holds no mesh of Draco's version 2.2");
    document.reserve(bytes_each * *elements, extension);

    draco::DecoderBuffer buffer;
    buffer.Init(bytes.data(), bytes.size());
    auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
    if (!decoded.ok()) extension.fail("has damaged data: " + decoded.status().error_msg_string());
    mesh_ = std::move(decoded).value();
    document.reserve(bytes_each * mesh_->num_points(), extension);
}

std::vector<int32_t> DracoMesh::corners() const {
    std::vector<int32_t> corners;
    corners.reserve(3 * size_t{mesh_->num_faces()});
    for (draco::FaceIndex face(0); face < mesh_->num_faces(); ++face) {
        for (const draco::PointIndex& point : mesh_->face(face))
            corners.push_back(int32_t(point.value()));
    }
    return corners;
}

std::vector<float> DracoMesh::attribute(const Json& id, const Layout& layout) const {
    const draco::PointAttribute* stored = mesh_->GetAttributeByUniqueId(uint32_t(id.count()));
    if (stored == nullptr || stored->num_components() != layout.width)
        id.fail("is the id of no attribute that suits its accessor");
    const bool is_scaled = stored->normalized() || stored->data_type() == draco::DT_FLOAT32;
    std::vector<float> values;
    values.reserve(layout.width * mesh_->num_points());
    for (draco::PointIndex point(0); point < mesh_->num_points(); ++point) {
        std::array<float, 4> row{};
        const draco::AttributeValueIndex index = stored->mapped_index(point);
        if (index.value() >= stored->size() || !stored->ConvertValue(index, row.data()) ||
            !std::isfinite(row[0] + row[1] + row[2] + row[3]))
            id.fail("is that of an attribute with damaged data");
        for (size_t column = 0; column < layout.width; ++column)
            values.push_back(is_scaled ? row[column] : layout.value_of(row[column]));
    }
    return values;
}

}  // namespace scrim::gltf
