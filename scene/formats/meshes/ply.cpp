#include <algorithm>
#include <span>

#include "core/io/encoding.h"
#include "core/io/file.h"
#include "core/io/text.h"
#include "scene/formats/meshes/ply_header.h"
#include "scene/formats/meshes/readers.h"

namespace scrim {
namespace {

/// A vertex's floats in the order that `Vertex` holds them, and a last one for all that we skip.
using VertexFields = std::array<float, 9>;
constexpr int first_normal_field = 3;
constexpr int first_uv_field = 6;
constexpr int skipped_field = 8;

int field_named(const std::string& name) {
    constexpr auto names =
        std::to_array<std::string_view>({"x", "y", "z", "nx normal_x", "ny normal_y", "nz normal_z",
                                         "u s texture_u texture_s", "v t texture_v texture_t"});
    const auto has_it = [&](std::string_view list) {
        return std::ranges::count(split(list), name) > 0;
    };
    return int(std::ranges::find_if(names, has_it) - names.begin());
}

struct AttributeChannel {
    std::string name;
    int channel;  // -1 fills all three.
};

/// Mitsuba's rule: color_0, color_1 and color_2 make one attribute, as do _x, _y, _z and _r, _g,
/// _b. A fourth channel is an attribute of its own.
AttributeChannel attribute_named(std::string_view name) {
    constexpr auto colors =
        std::to_array<std::string_view>({"r", "g", "b", "a", "red", "green", "blue", "alpha",
                                         "diffuse_red", "diffuse_green", "diffuse_blue"});
    if (const auto* color = std::ranges::find(colors, lowercase(name)); color != colors.end()) {
        const int channel = int(color - colors.begin()) % 4;
        return channel == 3 ? AttributeChannel{"alpha", -1} : AttributeChannel{"color", channel};
    }
    const size_t place = std::string_view("0123xyzwrgba").find(name.back());
    if (name.size() < 3 || name.end()[-2] != '_' || place == std::string_view::npos ||
        place % 4 == 3)
        return {std::string(name), -1};
    return {std::string(name.substr(0, name.size() - 2)), int(place % 4)};
}

bool is_binary_ply(std::string_view bytes) {
    for (std::string_view word = take_word(bytes); !word.empty(); word = take_word(bytes)) {
        if (same_name(word, "end_header")) break;
        if (same_name(word, "format") && lowercase(take_word(bytes)).starts_with("binary_"))
            return true;
    }
    return false;
}

class PlyReader {
public:
    PlyReader(const std::string& path, bool needs_faces)
        : path_(path), text_(read_file(path)), needs_faces_(needs_faces) {
        // Only a text file can have been saved with a mark, or in another encoding.
        if (!is_binary_ply(text_)) text_ = plain_text(decoded_text(std::move(text_)));
    }

    LoadedMesh read() && {
        header_ = read_ply_header(path_, text_, mesh_.remarks);
        rest_ = header_.body;
        std::vector<Section> sections;
        for (const PlyHeader::Element& element : header_.elements)
            sections.push_back(plan(element));
        if (position_fields_ != 3) throw InputError({path_, 1, 1}, "the vertices need x, y and z");
        for (const Section& section : sections) {
            for (int64_t row = 0; row < section.rows && !section.columns.empty(); ++row)
                read_row(section);
        }
        finish();
        return std::move(mesh_);
    }

private:
    enum class Holds { nothing, vertices, faces, strips };
    enum class List { skipped, corners, uvs };

    /// Where a property's value goes.
    struct Store {
        Primvar* attribute;
        int channel;
    };

    struct Column : PlyHeader::Property {
        int field = skipped_field;
        List list = List::skipped;
        std::vector<Store> stores;
    };

    struct Section {
        Holds holds;
        int64_t rows;
        std::vector<Column> columns;
    };

    Section plan(const PlyHeader::Element& element) {
        const std::string name = lowercase(element.name);
        Section section{name == "vertex"      ? Holds::vertices
                        : name == "face"      ? Holds::faces
                        : name == "tristrips" ? Holds::strips
                                              : Holds::nothing,
                        element.rows};
        if (section.holds == Holds::vertices) vertex_count_ = element.rows;
        // Point clouds' tools add their scanner as a "camera".
        if (section.holds == Holds::nothing && element.rows > 0 && name != "camera")
            warn(element.name, "the element " + in_quotes(element.name) + " is left out");
        for (const PlyHeader::Property& property : element.properties) {
            section.columns.push_back({property});
            if (section.holds == Holds::nothing || property.name.empty()) continue;
            property.length_type != nullptr ? plan_list(section) : plan_number(section);
        }
        return section;
    }

    void plan_list(Section& section) {
        Column& column = section.columns.back();
        const std::string name = lowercase(column.name);
        if (section.holds != Holds::vertices && name.starts_with("vertex_ind")) {
            column.list = List::corners;
        } else if (section.holds == Holds::faces && name == "texcoord") {
            column.list = List::uvs;
        } else if (section.rows > 0) {
            warn(column.name, "the list " + in_quotes(column.name) + " is left out");
        }
    }

    void plan_number(Section& section) {
        Column& column = section.columns.back();
        if (section.holds == Holds::vertices) column.field = field_named(lowercase(column.name));
        position_fields_ += column.field < first_normal_field ? 1 : 0;
        mesh_.has_normals |= column.field == first_normal_field;
        mesh_.has_uvs |= column.field == first_uv_field;
        if (column.field != skipped_field && !column.name.starts_with("normal_")) return;
        const auto [name, channel] = attribute_named(column.name);
        if (column.name.starts_with("diffuse_") && name == "color") {
            add_store(section, std::string(column.name), -1);
            if (std::ranges::count(section.columns, "red", &Column::name) > 0) return;
        }
        add_store(section, name, channel);
    }

    void add_store(Section& section, const std::string& name, int channel) {
        Column& column = section.columns.back();
        const bool is_per_face = section.holds != Holds::vertices;
        const std::string whole_name = (is_per_face ? "face_" : "vertex_") + name;
        const auto [entry, is_first] = mesh_.primvars.try_emplace(
            whole_name, Primvar{is_per_face ? Primvar::Interpolation::uniform
                                            : Primvar::Interpolation::vertex});
        if (channel >= 0) ++mesh_.channel_counts[whole_name];
        // A lone first channel is a number.
        column.stores.push_back({&entry->second, channel == 0 && is_first ? -1 : channel});
        if ((name == "color" || name == "alpha") && column.type->highest > 0)
            integer_colors_[whole_name] = column.type->highest;
    }

    void read_row(const Section& section) {
        VertexFields fields{};
        const size_t first_face = mesh_.faces.size();
        extras_.clear();
        corners_.clear();
        uvs_.clear();
        for (const Column& column : section.columns) {
            if (column.length_type != nullptr) {
                read_list(column, section.holds == Holds::strips);
                continue;
            }
            const float value = fields[column.field] =
                float(take_number(*column.type, column.field < first_normal_field));
            for (const Store& store : column.stores) extras_.emplace_back(store, value);
        }
        if (section.holds == Holds::faces) add_face();
        if (section.holds == Holds::strips) add_strips();
        if (section.holds == Holds::vertices)
            mesh_.vertices.push_back({{fields[0], fields[1], fields[2]},
                                      {fields[3], fields[4], fields[5]},
                                      {fields[6], fields[7]}});
        for (const auto& [store, value] : extras_) {
            store.attribute->is_per_face()
                ? put(store, value, first_face, mesh_.faces.size())
                : put(store, value, mesh_.vertices.size() - 1, mesh_.vertices.size());
        }
    }

    /// In a row of faces, every triangle of the polygon gets the value.
    static void put(const Store& store, float value, size_t first, size_t end) {
        std::vector<Rgbf>& values = store.attribute->values;
        values.resize(end, Rgbf(0));
        for (Rgbf& color : std::span(values).subspan(first)) {
            if (store.channel <= 0) color.r = value;
            if (store.channel == 1 || store.channel < 0) color.g = value;
            if (store.channel == 2 || store.channel < 0) color.b = value;
        }
    }

    void read_list(const Column& column, bool is_strip) {
        const double length = take_number(*column.length_type, true);
        for (int64_t place = 0; double(place) < length; ++place) {
            const double value = take_number(*column.type, column.list == List::corners);
            if (column.list == List::uvs) uvs_.push_back(float(value));
            if (column.list != List::corners) continue;
            if (!(value >= (is_strip ? -1 : 0) && value < double(vertex_count_)) ||
                value != std::trunc(value)) {
                fail(rest_, "a face uses vertex " + format_number(float(value)) +
                                ", and there are " + std::to_string(vertex_count_));
            }
            corners_.push_back(int32_t(value));
        }
    }

    void add_face() {
        if (corners_.size() < 3) return void(++short_faces_);
        const size_t first_face = mesh_.faces.size();
        mesh_.add_polygon(corners_);
        if (uvs_.empty()) return;
        if (uvs_.size() != 2 * corners_.size())
            fail(rest_, "a face has " + counted(corners_.size(), "corner") + ", and " +
                            counted(uvs_.size(), "number") + " in its \"texcoord\"");
        corner_uvs_.resize(3 * first_face, {no_uv, no_uv});
        for (size_t last = 2; last < corners_.size(); ++last) {
            for (const size_t corner : {size_t{0}, last - 1, last})
                corner_uvs_.push_back({uvs_[2 * corner], uvs_[2 * corner + 1]});
        }
    }

    /// -1 starts another, and every second triangle is wound the other way.
    void add_strips() {
        size_t length = 0;
        for (size_t place = 0; place < corners_.size(); ++place) {
            length = corners_[place] < 0 ? 0 : length + 1;
            if (length < 3) continue;
            Face face{corners_[place - 2], corners_[place - 1], corners_[place]};
            if (length % 2 == 0) std::swap(face[0], face[1]);
            if (face[0] != face[1] && face[1] != face[2] && face[2] != face[0])
                mesh_.faces.push_back(face);
        }
    }

    void finish() {
        const std::string_view tail = trimmed(rest_);
        if (tail.size() > (header_.format == PlyHeader::Format::text ? 0 : 3))
            warn(tail, "the file holds more than its header counts, and the rest is left out");
        if (short_faces_ > 0)
            mesh_.remarks.warn({path_}, "faces of fewer than three corners are left out: " +
                                            std::to_string(short_faces_));
        if (needs_faces_ && mesh_.faces.empty() && !mesh_.vertices.empty())
            throw InputError({path_}, "the file has no faces");
        if (needs_faces_ && mesh_.faces.empty()) {
            mesh_.vertices = Mesh::point().vertices;
            mesh_.faces = Mesh::point().faces;
        }
        for (auto& [name, attribute] : mesh_.primvars)
            attribute.values.resize(
                attribute.is_per_face() ? mesh_.faces.size() : mesh_.vertices.size(), Rgbf(0));
        for (const auto& [name, highest] : integer_colors_) decode_colors(name, highest);
        if (!corner_uvs_.empty()) apply_corner_uvs();
    }

    /// As in Mitsuba, integers span their type, and colours among them are sRGB.
    void decode_colors(const std::string& name, double highest) {
        std::vector<Rgbf>& values = mesh_.primvars.at(name).values;
        float brightest = 0;
        for (const Rgbf& value : values) brightest = std::max(brightest, max_channel(value));
        if (highest > 255 && brightest > 0 && brightest <= 255) {
            highest = 255;
            mesh_.remarks.warn(
                {path_},
                in_quotes(name) +
                    " never passes 255, so it is read as bytes, although its type is wider");
        }
        const bool is_srgb = name.ends_with("color");
        const auto decode = [&](float code) {
            const float share = std::max(code / float(highest), 0.F);
            return is_srgb ? decode_srgb(share) : share;
        };
        for (Rgbf& value : values) value = per_channel(decode, value);
    }

    void apply_corner_uvs() {
        corner_uvs_.resize(3 * mesh_.faces.size(), {no_uv, no_uv});
        mesh_.split_vertices([&](size_t face, int corner) {
            return std::bit_cast<uint64_t>(corner_uvs_[3 * face + corner]);
        });
        for (size_t corner = 0; corner < corner_uvs_.size(); ++corner) {
            if (corner_uvs_[corner].x != no_uv)
                mesh_.vertices[mesh_.faces[corner / 3][corner % 3]].uv = corner_uvs_[corner];
        }
        mesh_.has_uvs = true;
    }

    /// Where a NaN is not vital, as in a normal that could not be computed, it counts as 0.
    double take_number(const PlyType& type, bool is_vital) {
        const bool is_text = header_.format == PlyHeader::Format::text;
        const std::string_view word = is_text ? take_word(rest_) : rest_.substr(0, type.size);
        if (word.size() < (is_text ? 1 : type.size)) {
            fail(word, "the file is cut off, after " + std::to_string(mesh_.vertices.size()) +
                           " vertices and " + std::to_string(mesh_.faces.size()) + " triangles");
        }
        if (is_text) {
            const std::optional<double> number = parse_number(word);
            if (!number && (is_vital || !spells_nan(word))) fail(word, not_a_number(word));
            return number.value_or(0);
        }
        rest_.remove_prefix(type.size);
        const char* bytes = word.data();
        std::array<char, 8> reversed{};
        if (header_.format == PlyHeader::Format::big_endian) {
            for (size_t i = 0; i < std::min(word.size(), reversed.size()); ++i)
                reversed[i] = word[word.size() - 1 - i];
            bytes = reversed.data();
        }
        const double number = type.decode(bytes);
        return is_vital || !std::isnan(number) ? number : 0;
    }

    Location place_of(std::string_view part) const {
        const bool has_lines =
            header_.format == PlyHeader::Format::text || part.data() < header_.body.data();
        return has_lines ? locate(path_, text_, part) : Location{path_};
    }

    void warn(std::string_view at, const std::string& text) {
        constexpr size_t most_remarks = 20;
        if (mesh_.remarks.entries().size() < most_remarks) mesh_.remarks.warn(place_of(at), text);
    }

    [[noreturn]] void fail(std::string_view at, const std::string& cause) const {
        throw InputError(place_of(at), cause);
    }

    static constexpr float no_uv = infinity;

    std::string path_, text_;
    bool needs_faces_;
    std::string_view rest_;
    PlyHeader header_;
    int64_t vertex_count_ = 0;
    int position_fields_ = 0;
    std::map<std::string, double> integer_colors_;  // The highest value of each one's type.

    // Of one row.
    std::vector<std::pair<Store, float>> extras_;
    std::vector<int32_t> corners_;
    std::vector<float> uvs_;

    std::vector<Vec2f> corner_uvs_;  // Three for each triangle.
    size_t short_faces_ = 0;
    LoadedMesh mesh_;
};

}  // namespace

LoadedMesh read_ply(const std::string& path) { return PlyReader(path, true).read(); }
LoadedMesh read_ply_points(const std::string& path) { return PlyReader(path, false).read(); }

}  // namespace scrim
