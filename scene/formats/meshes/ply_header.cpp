#include "scene/formats/meshes/ply_header.h"

#include <algorithm>
#include <utility>

#include "core/geometry/mesh.h"
#include "core/io/file.h"
#include "core/io/text.h"

namespace scrim {
namespace {

template <class T>
constexpr PlyType ply_type(std::string_view name, std::string_view other_name) {
    return {name, other_name, sizeof(T),
            [](const char* bytes) {
                T value;
                std::copy_n(bytes, sizeof(T), reinterpret_cast<char*>(&value));
                return double(value);
            },
            std::is_integral_v<T> ? double(std::numeric_limits<T>::max()) : 0};
}

constexpr std::array ply_types{
    ply_type<int8_t>("char", "int8"),    ply_type<uint8_t>("uchar", "uint8"),
    ply_type<int16_t>("short", "int16"), ply_type<uint16_t>("ushort", "uint16"),
    ply_type<int32_t>("int", "int32"),   ply_type<uint32_t>("uint", "uint32"),
    ply_type<int64_t>("int64", "int64"), ply_type<uint64_t>("uint64", "uint64"),
    ply_type<float>("float", "float32"), ply_type<double>("double", "float64")};

constexpr size_t most_properties = 256;

class PlyHeaderReader {
public:
    PlyHeaderReader(const std::string& path, std::string_view text, Diagnostics& remarks)
        : path_(path), text_(text), rest_(text), remarks_(remarks) {}

    PlyHeader read() && {
        if (!same_name(take_word(rest_), "ply"))
            fail(text_, R"(this is not a PLY file: it does not start with "ply")");
        for (;;) {
            std::string_view line = take_line();
            const std::string_view keyword = take_word(line);
            if (same_name(keyword, "end_header")) break;
            read_line(keyword, line);
        }
        header_.body = rest_;
        return std::move(header_);
    }

private:
    std::string_view take_line() {
        const size_t end = rest_.find('\n');
        if (end == std::string_view::npos) fail(rest_, "the file ends inside its header");
        const std::string_view line = rest_.substr(0, end);
        rest_.remove_prefix(end + 1);
        return line;
    }

    void read_line(std::string_view keyword, std::string_view line) {
        if (std::ranges::any_of(keyword,
                                [](uint8_t letter) { return letter < ' ' || letter > '~'; }))
            fail(keyword,
                 "this line of the header has an invisible or non-ASCII character in its first "
                 "word");
        if (same_name(keyword, "format")) return read_format(take_word(line));
        if (same_name(keyword, "element")) return read_element(line);
        if (same_name(keyword, "property")) return read_property(line);
        if (same_name(keyword, "comment") && same_name(take_word(line), "TextureFile") &&
            ++images_ == 1)
            remarks_.note(locate(path_, text_, keyword),
                          in_quotes(trimmed(line)) + " is used only if the shape's bsdf names it",
                          Code::no_effect);
    }

    void read_format(std::string_view name) {
        constexpr auto names =
            std::to_array<std::string_view>({"ascii", "binary_little_endian", "binary_big_endian"});
        const auto* found = std::ranges::find(names, lowercase(name));
        if (found == names.end()) fail(name, in_quotes(name) + " is not a PLY format");
        header_.format = PlyHeader::Format(found - names.begin());
    }

    void read_element(std::string_view line) {
        const std::string_view name = take_word(line);
        const std::string_view count = take_word(line);
        const int64_t rows = parse_integer(count).value_or(-1);
        if (rows < 0) fail(count, in_quotes(count) + " is not a count");
        if (size_t(rows) > max_mesh_elements)
            fail(count, "a mesh can have " + std::to_string(max_mesh_elements) +
                            " vertices or faces at most");
        if (same_name(name, "vertex") && std::exchange(has_vertices_, true))
            fail(name, "the file has two lists of vertices");
        header_.elements.push_back({name, rows});
    }

    void read_property(std::string_view line) {
        if (header_.elements.empty()) fail(line, "a property comes before any element");
        std::vector<PlyHeader::Property>& properties = header_.elements.back().properties;
        if (properties.size() == most_properties)
            fail(line,
                 "an element can have " + std::to_string(most_properties) + " properties at most");
        const std::string_view first = take_word(line);
        const PlyType* length_type =
            same_name(first, "list") ? &type_named(take_word(line)) : nullptr;
        const PlyType& type = type_named(length_type != nullptr ? take_word(line) : first);
        properties.push_back({take_word(line), &type, length_type});
    }

    const PlyType& type_named(std::string_view name) const {
        for (const PlyType& type : ply_types) {
            if (same_name(name, type.name) || same_name(name, type.other_name)) return type;
        }
        fail(name, in_quotes(name) + " is not a PLY number type");
    }

    [[noreturn]] void fail(std::string_view at, const std::string& cause) const {
        throw InputError(locate(path_, text_, at), cause);
    }

    const std::string& path_;
    std::string_view text_, rest_;
    Diagnostics& remarks_;
    PlyHeader header_;
    bool has_vertices_ = false;
    int images_ = 0;
};

}  // namespace

PlyHeader read_ply_header(const std::string& path, std::string_view text, Diagnostics& remarks) {
    return PlyHeaderReader(path, text, remarks).read();
}

}  // namespace scrim
