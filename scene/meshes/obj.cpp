#include <algorithm>

#include "core/io/file.h"
#include "core/io/text.h"
#include "scene/meshes/readers.h"

namespace scrim {
namespace {

constexpr int absent = -1;

class ObjReader {
public:
    explicit ObjReader(const std::string& path) : path_(path), text_(read_file(path)) {}

    Mesh read() {
        std::string_view rest = text_;
        if (rest.starts_with("\xEF\xBB\xBF")) rest.remove_prefix(3);
        while (!rest.empty()) {
            const std::string_view line = rest.substr(0, rest.find('\n'));
            rest.remove_prefix(std::min(line.size() + 1, rest.size()));
            read_line(line.substr(0, line.find('#')));
        }
        if (mesh_.faces.empty())
            fail(rest, "the file ends without a face; is it cut off, or not an OBJ file?");
        return std::move(mesh_);
    }

private:
    /// What tells apart the vertices at one position, which are chained so that no hashing is
    /// needed.
    struct Variant {
        int uv, normal;
        int next;
    };

    void read_line(std::string_view line) {
        const std::string_view keyword = take_word(line);
        if (keyword == "v") {
            positions_.push_back({take_number(line), take_number(line), take_number(line)});
            first_variants_.push_back(absent);
        } else if (keyword == "vn") {
            normals_.push_back({take_number(line), take_number(line), take_number(line)});
        } else if (keyword == "vt") {
            const float u = take_number(line);
            std::string_view ahead = line;
            uvs_.push_back({u, take_word(ahead).empty() ? 0 : take_number(line)});
        } else if (keyword == "f") {
            read_face(line);
        }
    }

    float take_number(std::string_view& line) const {
        const std::string_view word = take_word(line);
        const std::optional<double> number = parse_number(word);
        if (!number)
            fail(word, word.empty() ? "a number is missing; is the file cut off?"
                                    : in_quotes(word) + " is not a finite number");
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
    Mesh mesh_;
};

}  // namespace

Mesh read_obj(const std::string& path) { return ObjReader(path).read(); }

}  // namespace scrim
