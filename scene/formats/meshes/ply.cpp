#include <algorithm>
#include <span>

#include "core/io/encoding.h"
#include "core/io/file.h"
#include "core/io/text.h"
#include "scene/formats/meshes/readers.h"

namespace scrim {
namespace {

struct NumberType {
    std::string_view name, other_name;
    size_t size;
    double (*decode)(const char* bytes);
};

template <class T>
constexpr NumberType number_type(std::string_view name, std::string_view other_name) {
    return {name, other_name, sizeof(T), [](const char* bytes) {
                T value;
                std::copy_n(bytes, sizeof(T), reinterpret_cast<char*>(&value));
                return double(value);
            }};
}

constexpr std::array number_types{
    number_type<int8_t>("char", "int8"),    number_type<uint8_t>("uchar", "uint8"),
    number_type<int16_t>("short", "int16"), number_type<uint16_t>("ushort", "uint16"),
    number_type<int32_t>("int", "int32"),   number_type<uint32_t>("uint", "uint32"),
    number_type<float>("float", "float32"), number_type<double>("double", "float64")};

/// A vertex's floats in the order that `Vertex` holds them, and a last one for all that we skip.
using VertexFields = std::array<float, 9>;
constexpr int first_normal_field = 3;
constexpr int first_uv_field = 6;
constexpr int skipped_field = 8;
constexpr size_t most_columns = 256;

int field_named(std::string_view name) {
    constexpr auto names =
        std::to_array<std::string_view>({"x", "y", "z", "nx", "ny", "nz", "u", "v"});
    if (name == "s" || name == "texture_u" || name == "texture_s") return first_uv_field;
    if (name == "t" || name == "texture_v" || name == "texture_t") return first_uv_field + 1;
    return int(std::ranges::find(names, name) - names.begin());
}

struct AttributeChannel {
    std::string name;
    int channel;  // -1 fills all three, and 3 is dropped.
};

/// Mitsuba's rule: color_0, color_1 and color_2 make one attribute, as do _x, _y, _z and _r, _g,
/// _b.
AttributeChannel attribute_named(std::string_view name) {
    constexpr auto colors =
        std::to_array<std::string_view>({"r", "g", "b", "a", "red", "green", "blue", "alpha"});
    if (const auto* color = std::ranges::find(colors, name); color != colors.end())
        return {"color", int(color - colors.begin()) % 4};
    const size_t place = std::string_view("0123xyzwrgba").find(name.back());
    if (name.size() < 3 || name.end()[-2] != '_' || place == std::string_view::npos)
        return {std::string(name), -1};
    return {std::string(name.substr(0, name.size() - 2)), int(place % 4)};
}

class PlyReader {
public:
    explicit PlyReader(const std::string& path) : path_(path), text_(read_file(path)) {
        // Only a text file can have been saved with a mark, or in another encoding.
        if (!text_.starts_with("ply\n") && !text_.starts_with("ply\r\n"))
            text_ = decoded_text(std::move(text_));
        rest_ = text_;
    }

    Mesh read() {
        read_header();
        for (const Section& section : sections_) {
            for (int64_t row = 0; row < section.rows && !section.columns.empty(); ++row)
                read_row(section);
        }
        if (mesh_.faces.empty()) throw InputError({path_}, "the file has no faces");
        for (auto& [name, attribute] : mesh_.primvars)
            attribute.values.resize(
                attribute.is_per_face ? mesh_.faces.size() : mesh_.vertices.size(), Rgbf(0));
        return std::move(mesh_);
    }

private:
    enum class Format { text, little_endian, big_endian };

    struct Column {
        const NumberType* type;
        const NumberType* length_type;  // Null unless it is a list.
        int field;
        bool holds_corners;
        Primvar* attribute = nullptr;
        int channel = 0;
        bool is_srgb = false;
    };

    struct Section {
        std::string_view name;
        int64_t rows;
        std::vector<Column> columns;
    };

    std::string_view take_line() {
        const size_t end = rest_.find('\n');
        if (end == std::string_view::npos) fail(rest_, "the file ends inside its header");
        const std::string_view line = rest_.substr(0, end);
        rest_.remove_prefix(end + 1);
        return line;
    }

    void read_header() {
        if (!rest_.starts_with("ply"))
            fail(rest_, R"(this is not a PLY file: it does not start with "ply")");
        for (;;) {
            std::string_view line = take_line();
            const std::string_view keyword = take_word(line);
            if (keyword == "end_header") break;
            if (keyword == "format") read_format(take_word(line));
            if (keyword == "element") read_section(line);
            if (keyword == "property") read_column(line);
            if (std::ranges::any_of(keyword,
                                    [](uint8_t letter) { return letter < ' ' || letter > '~'; }))
                fail(keyword,
                     "this line of the header has an invisible or non-ASCII character in its first "
                     "word");
        }
        if (position_fields_ != 3) fail(text_, "the vertices need x, y and z");
        is_past_header_ = true;
    }

    void read_format(std::string_view name) {
        constexpr auto names =
            std::to_array<std::string_view>({"ascii", "binary_little_endian", "binary_big_endian"});
        const auto* found = std::ranges::find(names, name);
        if (found == names.end()) fail(name, in_quotes(name) + " is not a PLY format");
        format_ = Format(found - names.begin());
    }

    void read_section(std::string_view line) {
        const std::string_view name = take_word(line);
        const std::string_view count = take_word(line);
        const int64_t rows = parse_integer(count).value_or(-1);
        if (rows < 0) fail(count, in_quotes(count) + " is not a count");
        if (size_t(rows) > max_mesh_elements)
            fail(count, "a mesh can have " + std::to_string(max_mesh_elements) +
                            " vertices or faces at most");
        if (name == "vertex" && std::ranges::count(sections_, name, &Section::name) > 0)
            fail(name, "the file has two lists of vertices");
        if (name == "vertex") vertex_count_ = rows;
        sections_.push_back({name, rows});
    }

    void read_column(std::string_view line) {
        if (sections_.empty()) fail(line, "a property comes before any element");
        if (sections_.back().columns.size() == most_columns)
            fail(line,
                 "an element can have " + std::to_string(most_columns) + " properties at most");
        const std::string_view first = take_word(line);
        const NumberType* length_type = first == "list" ? &type_named(take_word(line)) : nullptr;
        const NumberType& type = type_named(first == "list" ? take_word(line) : first);
        const std::string_view name = take_word(line);
        Section& section = sections_.back();
        const int field =
            section.name == "vertex" && length_type == nullptr ? field_named(name) : skipped_field;
        position_fields_ += field < first_normal_field ? 1 : 0;
        mesh_.has_normals |= field == first_normal_field;
        mesh_.has_uvs |= field == first_uv_field;
        section.columns.push_back(
            {&type, length_type, field, section.name == "face" && name.starts_with("vertex_ind")});
        if (field == skipped_field && length_type == nullptr && !name.empty() &&
            (section.name == "vertex" || section.name == "face"))
            add_attribute(section, name);
    }

    void add_attribute(Section& section, std::string_view property) {
        const auto [name, channel] = attribute_named(property);
        if (channel == 3) return;
        Column& column = section.columns.back();
        column.attribute = &mesh_.primvars[std::string(section.name) + "_" + name];
        column.attribute->is_per_face = section.name == "face";
        // A lone first channel is a number.
        const bool is_first =
            std::ranges::count(section.columns, column.attribute, &Column::attribute) == 1;
        column.channel = channel == 0 && is_first ? -1 : channel;
        column.is_srgb = name == "color" && column.type->name == "uchar";
    }

    /// In a row of faces, every triangle of the polygon gets the value.
    static void store(const Column& column, float value, size_t first, size_t end) {
        std::vector<Rgbf>& values = column.attribute->values;
        values.resize(end, Rgbf(0));
        if (column.is_srgb) value = decode_srgb(value / 255);
        for (Rgbf& color : std::span(values).subspan(first)) {
            if (column.channel <= 0) color.r = value;
            if (column.channel == 1 || column.channel < 0) color.g = value;
            if (column.channel == 2 || column.channel < 0) color.b = value;
        }
    }

    const NumberType& type_named(std::string_view name) const {
        for (const NumberType& type : number_types) {
            if (name == type.name || name == type.other_name) return type;
        }
        fail(name, in_quotes(name) + " is not a PLY number type");
    }

    void read_row(const Section& section) {
        VertexFields fields{};
        const size_t first_face = mesh_.faces.size();
        extras_.clear();
        for (const Column& column : section.columns) {
            if (column.length_type != nullptr) {
                read_list(column);
            } else {
                fields[column.field] = float(take_number(*column.type));
            }
            if (column.attribute != nullptr) extras_.emplace_back(&column, fields[skipped_field]);
        }
        for (const auto& [column, value] : extras_) {
            column->attribute->is_per_face
                ? store(*column, value, first_face, mesh_.faces.size())
                : store(*column, value, mesh_.vertices.size(), mesh_.vertices.size() + 1);
        }
        if (section.name != "vertex") return;
        mesh_.vertices.push_back({{fields[0], fields[1], fields[2]},
                                  {fields[3], fields[4], fields[5]},
                                  {fields[6], fields[7]}});
    }

    void read_list(const Column& column) {
        const double length = take_number(*column.length_type);
        Face face{};
        for (int64_t corner = 0; double(corner) < length; ++corner) {
            const double index = take_number(*column.type);
            if (!column.holds_corners) continue;
            if (!(index >= 0 && index < double(vertex_count_))) {
                fail(rest_, "a face uses vertex " + format_number(float(index)) +
                                ", and there are " + std::to_string(vertex_count_));
            }
            face[std::min<int64_t>(corner, 2)] = int32_t(index);
            if (corner < 2) continue;
            mesh_.faces.push_back(face);
            face[1] = face[2];
        }
    }

    double take_number(const NumberType& type) {
        const std::string_view word =
            format_ == Format::text ? take_word(rest_) : rest_.substr(0, type.size);
        if (word.size() < (format_ == Format::text ? 1 : type.size)) {
            fail(word, "the file is cut off, after " + std::to_string(mesh_.vertices.size()) +
                           " vertices and " + std::to_string(mesh_.faces.size()) + " triangles");
        }
        if (format_ == Format::text) {
            const std::optional<double> number = parse_number(word);
            if (!number) fail(word, not_a_number(word));
            return *number;
        }
        rest_.remove_prefix(type.size);
        if (format_ == Format::little_endian) return type.decode(word.data());
        std::array<char, 8> reversed{};
        for (size_t i = 0; i < std::min(word.size(), reversed.size()); ++i)
            reversed[i] = word[word.size() - 1 - i];
        return type.decode(reversed.data());
    }

    [[noreturn]] void fail(std::string_view at, const std::string& cause) const {
        throw InputError(
            is_past_header_ && format_ != Format::text ? Location{path_} : locate(path_, text_, at),
            cause);
    }

    std::string path_, text_;
    std::string_view rest_;
    Format format_ = Format::text;
    std::vector<Section> sections_;
    std::vector<std::pair<const Column*, float>> extras_;  // Of one row.
    int64_t vertex_count_ = 0;
    int position_fields_ = 0;
    bool is_past_header_ = false;
    Mesh mesh_;
};

}  // namespace

Mesh read_ply(const std::string& path) { return PlyReader(path).read(); }

}  // namespace scrim
