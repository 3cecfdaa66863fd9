#include <algorithm>

#include "core/io/encoding.h"
#include "core/io/file.h"
#include "core/io/text.h"
#include "scene/formats/meshes/readers.h"

namespace scrim {
namespace {

constexpr int absent = -1;

class ObjReader {
public:
    explicit ObjReader(const std::string& path) : path_(path), text_(read_text_file(path)) {}

    ObjFile read() && {
        std::string_view rest = text_;

        while (!rest.empty()) {
            const std::string_view line = whole_line(rest);
            rest.remove_prefix(std::min(line.size() + 1, rest.size()));
            read_line(line.substr(0, line.find('#')));
        }
        if (mesh_.faces.empty())
            fail(rest, "the file ends without a face; is it cut off, or not an OBJ file?");
        if (file_.parts.back().first_face == mesh_.faces.size()) file_.parts.pop_back();
        add_colors();
        return std::move(file_);
    }

private:
    /// What tells apart the vertices at one position, which are chained so that no hashing is
    /// needed.
    struct Variant {
        int uv, normal;
        int next;
    };

    /// Blanks each backslash that continues it.
    std::string_view whole_line(std::string_view rest) {
        for (size_t end = rest.find('\n');; end = rest.find('\n', end + 1)) {
            const std::string_view line = rest.substr(0, end);
            const size_t last = line.find_last_not_of(" \t\r");
            if (end == std::string_view::npos || last == std::string_view::npos ||
                line[last] != '\\' || line.find('#') != std::string_view::npos)
                return line;
            text_[&line[last] - text_.data()] = ' ';
        }
    }

    void read_color(std::string_view line) {
        std::string_view ahead = line;
        if (take_word(ahead).empty() || take_word(ahead).empty())
            return;  // One number is a weight.
        colors_.resize(positions_.size(), Rgbf(1));
        colors_.back() = {take_number(line), take_number(line), take_number(line)};
    }

    void add_colors() {
        if (colors_.empty()) return;
        std::vector<Rgbf>& values = mesh_.primvars["vertex_color"].values;
        values.resize(mesh_.vertices.size(), Rgbf(1));
        for (size_t position = 0; position < colors_.size(); ++position) {
            for (int vertex = first_variants_[position]; vertex != absent;
                 vertex = variants_[vertex].next)
                values[vertex] = colors_[position];
        }
    }

    void start_part(std::string material) {
        if (file_.parts.back().first_face == mesh_.faces.size()) file_.parts.pop_back();
        file_.parts.push_back({mesh_.faces.size(), std::move(material)});
    }

    void read_line(std::string_view line) {
        const std::string_view keyword = take_word(line);
        if (keyword == "v") {
            positions_.push_back({take_number(line), take_number(line), take_number(line)});
            first_variants_.push_back(absent);
            read_color(line);
        } else if (keyword == "vn") {
            normals_.push_back({take_number(line), take_number(line), take_number(line)});
        } else if (keyword == "vt") {
            const float u = take_number(line);
            std::string_view ahead = line;
            uvs_.push_back({u, take_word(ahead).empty() ? 0 : take_number(line)});
        } else if (keyword == "f") {
            read_face(line);
        } else if (keyword == "g" || keyword == "usemtl") {
            start_part(keyword == "g" ? file_.parts.back().material : std::string(trimmed(line)));
        } else if (keyword == "mtllib") {
            file_.material_libraries.emplace_back(trimmed(line));
        }
    }

    float take_number(std::string_view& line) const {
        const std::string_view word = take_word(line);
        const std::optional<double> number = parse_number(word);
        if (!number)
            fail(word,
                 word.empty() ? "a number is missing; is the file cut off?" : not_a_number(word));
        return float(*number);
    }

    void read_face(std::string_view line) {
        Face face{};
        int corners = 0;
        std::ptrdiff_t first_slashes = 0;
        for (std::string_view word = take_word(line); !word.empty();
             word = take_word(line), ++corners) {
            const std::ptrdiff_t slashes = std::ranges::count(word, '/');
            if (corners == 0) first_slashes = slashes;
            if (slashes != first_slashes)
                fail(word,
                     "this corner differs in form from the face's first; is the file cut off?");
            face[std::min(corners, 2)] = vertex_for(word);
            if (corners < 2) continue;
            mesh_.faces.push_back(face);
            face[1] = face[2];
        }
        if (corners < 3) fail(line, "a face needs three corners; is the file cut off?");
    }

    int vertex_for(std::string_view corner) {
        const std::string_view whole = corner;
        const int position = take_index(corner, positions_.size(), "positions");
        const int uv = take_index(corner, uvs_.size(), "texture coordinates");
        const int normal = take_index(corner, normals_.size(), "normals");
        if (position == absent) fail(whole, "this corner has no position");

        int& first = first_variants_[position];
        for (int vertex = first; vertex != absent; vertex = variants_[vertex].next) {
            if (variants_[vertex].uv == uv && variants_[vertex].normal == normal) return vertex;
        }
        variants_.push_back({uv, normal, first});
        Vertex& vertex = mesh_.vertices.emplace_back(Vertex{positions_[position]});
        if (uv != absent) vertex.uv = uvs_[uv];
        if (normal != absent) vertex.normal = normals_[normal];
        mesh_.has_uvs |= uv != absent;
        mesh_.has_normals |= normal != absent;
        return first = int(variants_.size()) - 1;
    }

    /// Indices count from 1, or backwards from the latest entry if they are negative.
    int take_index(std::string_view& corner, size_t available, const char* what) const {
        const std::string_view word = corner.substr(0, corner.find('/'));
        corner.remove_prefix(std::min(word.size() + 1, corner.size()));
        if (word.empty()) return absent;
        const int64_t given = parse_integer(word).value_or(0);
        const int64_t index = given < 0 ? int64_t(available) + given : given - 1;
        if (index < 0 || index >= int64_t(available)) {
            fail(word, in_quotes(word) + " is not one of the " + std::to_string(available) + " " +
                           what + " so far");
        }
        return int(index);
    }

    [[noreturn]] void fail(std::string_view at, const std::string& cause) const {
        throw InputError(locate(path_, text_, at), cause);
    }

    std::string path_, text_;
    std::vector<Vec3f> positions_, normals_;
    std::vector<Vec2f> uvs_;
    std::vector<int> first_variants_;
    std::vector<Variant> variants_;
    std::vector<Rgbf> colors_;
    ObjFile file_;
    Mesh& mesh_ = file_.mesh;
};

}  // namespace

ObjFile read_obj_file(const std::string& path) { return ObjReader(path).read(); }

}  // namespace scrim
