#include <algorithm>
#include <set>

#include "core/io/encoding.h"
#include "core/io/file.h"
#include "scene/formats/meshes/obj_tags.h"
#include "scene/formats/meshes/readers.h"
#include "scene/formats/meshes/wavefront.h"

namespace scrim {
namespace {

constexpr int absent = -1;

/// Statements that steer a display, or that belong to a `curv` or `surf`, which gets the warning.
bool changes_no_polygon(std::string_view keyword) {
    constexpr auto keywords = std::to_array<std::string_view>(
        {"vp", "cstype", "deg", "bmat", "step",  "curv2",    "parm",     "trim", "hole",  "scrv",
         "sp", "end",    "con", "mg",   "bevel", "c_interp", "d_interp", "lod",  "ctech", "stech"});
    return std::ranges::count(keywords, keyword) > 0;
}

bool is_other_geometry(std::string_view keyword) {
    return keyword == "l" || keyword == "p" || keyword == "curv" || keyword == "surf";
}

class ObjReader {
public:
    explicit ObjReader(std::string path) : path_(std::move(path)) {}

    ObjFile read() && {
        read_text_in_blocks(path_, [&](std::string block) { read_block(std::move(block)); });
        if (file_.parts.size() > 1 && file_.parts.back().first_face == mesh_.faces.size())
            file_.parts.pop_back();
        if (mesh_.faces.empty()) stand_in_for_faces();
        add_colors();
        number_points();
        split_smoothing_groups();
        return std::move(file_);
    }

private:
    /// What tells apart the vertices at one position, which are chained so that no hashing is
    /// needed.
    struct Variant {
        int uv, normal;
        int next;
    };

    /// The smoothing group of the faces from there on. 0 is none.
    struct SmoothingRun {
        size_t first_face;
        int64_t group;
    };

    void read_block(std::string block) {
        earlier_lines_ += int(std::ranges::count(text_, '\n'));
        text_ = plain_text(std::move(block));
        for_each_statement(text_, [&](std::string_view keyword, std::string_view rest, int line) {
            line_ = earlier_lines_ + line;
            if (!read_statement(keyword, rest) && !read_statement(lowercase(keyword), rest))
                leave_out(keyword);
        });
    }

    /// Returns whether it knows the keyword.
    bool read_statement(std::string_view keyword, std::string_view rest) {
        std::string_view line = without_comment(rest);
        if (keyword == "v") {
            positions_.push_back({take_number(line), take_number(line), take_number(line)});
            first_variants_.push_back(absent);
            read_color(line);
        } else if (keyword == "vn") {
            normals_.push_back(starts_with_nan(rest) ? Vec3f(0, 0, 0)
                                                     : Vec3f{take_number(line), take_number(line),
                                                             take_number(line)});
        } else if (keyword == "vt") {
            uvs_.push_back(starts_with_nan(rest) ? Vec2f{0, 0} : read_uv(line));
        } else if (keyword == "f" || keyword == "fo") {
            read_face(line);
        } else if (keyword == "g") {
            start_part(file_.parts.back().material);
        } else if (keyword == "usemtl") {
            start_part({name_in(rest), here()});
        } else if (keyword == "mtllib") {
            file_.material_libraries.push_back({name_in(rest), here()});
        } else if (keyword == "s") {
            const std::string word = lowercase(take_word(line));
            smoothing_.push_back(
                {mesh_.faces.size(), word == "off" ? 0 : parse_integer(word).value_or(1)});
        } else if (keyword == "o") {
            names_an_object_ = true;
        } else if (keyword == "t") {
            read_tag(line);
        } else {
            return changes_no_polygon(keyword);
        }
        return true;
    }

    void read_tag(std::string_view line) {
        if (const std::optional<ObjTagFault> fault = read_obj_tag(line, mesh_.tags);
            fault && left_out_.insert("t " + fault->name).second)
            warn("the tag " + in_quotes(fault->name) + " is left out, since " + fault->cause);
    }

    void number_points() {
        if (variants_.size() != mesh_.vertices.size()) return;
        mesh_.points.resize(variants_.size());
        for (int point = 0; point < int(first_variants_.size()); ++point) {
            for (int vertex = first_variants_[point]; vertex != absent;
                 vertex = variants_[vertex].next)
                mesh_.points[vertex] = point;
        }
    }

    void leave_out(std::string_view keyword) {
        constexpr size_t most_warnings = 10;
        has_other_geometry_ |= is_other_geometry(keyword);
        if (left_out_.size() >= most_warnings || !left_out_.emplace(keyword).second) return;
        warn("every " + in_quotes(keyword) + " is left out" +
             (is_other_geometry(keyword) ? ", since only polygons are drawn" : ""));
    }

    /// Exporters write that where a face has no area.
    static bool starts_with_nan(std::string_view line) {
        const std::string_view word = take_word(line);
        return word.find_first_of("nN#") != std::string_view::npos && spells_nan(word);
    }

    Vec2f read_uv(std::string_view line) const {
        const float u = take_number(line);
        return {u, trimmed(line).empty() ? 0 : take_number(line)};
    }

    void read_color(std::string_view line) {
        std::string_view ahead = line;
        if (take_word(ahead).empty() || take_word(ahead).empty())
            return;  // One number is a weight.
        colors_.resize(positions_.size(), Rgbf(-1));
        colors_.back() = {take_number(line), take_number(line), take_number(line)};
    }

    /// They are sRGB, from 0 to 1 or in whole numbers up to 255. A vertex that has none is white.
    void add_colors() {
        if (colors_.empty()) return;
        const auto is_byte = [](float code) { return code == std::trunc(code) && code <= 255; };
        bool are_bytes = true, passes_one = false;
        for (const Rgbf& color : colors_) {
            are_bytes &= is_byte(color.r) && is_byte(color.g) && is_byte(color.b);
            passes_one |= max_channel(color) > 1;
        }
        const float white = are_bytes && passes_one ? 255 : 1;
        std::vector<Rgbf>& values = mesh_.primvars["vertex_color"].values;
        values.resize(mesh_.vertices.size(), Rgbf(1));
        for (size_t position = 0; position < colors_.size(); ++position) {
            if (max_channel(colors_[position]) < 0) continue;
            const Rgbf color = per_channel([&](float code) { return decode_srgb(code / white); },
                                           colors_[position]);
            for (int vertex = first_variants_[position]; vertex != absent;
                 vertex = variants_[vertex].next)
                values[vertex] = color;
        }
    }

    /// A file with no group but "off" may just have its exporter's default, so that is only noted.
    void split_smoothing_groups() {
        const auto lacks_normal = [](const Vertex& vertex) {
            return squared_length(vertex.normal) == 0;
        };
        if (smoothing_.empty() || std::ranges::none_of(mesh_.vertices, lacks_normal)) return;
        if (std::ranges::count(smoothing_, 0, &SmoothingRun::group) == std::ssize(smoothing_)) {
            mesh_.asks_for_facets = true;
            return;
        }
        size_t polygon = 0;
        mesh_.split_vertices([&](size_t face, int corner) -> uint64_t {
            if (face >= mesh_.continues_polygon.size() || !mesh_.continues_polygon[face])
                polygon = face;
            const auto next =
                std::ranges::upper_bound(smoothing_, face, {}, &SmoothingRun::first_face);
            if (next == smoothing_.begin() ||
                !lacks_normal(mesh_.vertices[mesh_.faces[face][corner]]))
                return 0;
            return next[-1].group == 0 ? ~polygon : next[-1].group;
        });
    }

    /// An object with no vertices is how an exporter writes one that is empty in this frame.
    void stand_in_for_faces() {
        if (!has_other_geometry_ && !(names_an_object_ && positions_.empty()))
            fail(std::string_view(text_).substr(text_.size()),
                 "the file ends without a face; is it cut off, or not an OBJ file?");
        mesh_.remarks.warn({path_}, "the file has no faces, so nothing is drawn");
        mesh_.vertices = Mesh::point().vertices;
        mesh_.faces = Mesh::point().faces;
        colors_.clear();
    }

    void start_part(ObjFile::Mention material) {
        if (file_.parts.back().first_face == mesh_.faces.size()) file_.parts.pop_back();
        file_.parts.push_back({mesh_.faces.size(), std::move(material)});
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
        corners_.clear();
        std::ptrdiff_t first_slashes = 0;
        for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
            const std::ptrdiff_t slashes = std::ranges::count(word, '/');
            if (corners_.empty()) first_slashes = slashes;
            if (slashes != first_slashes)
                fail(word,
                     "this corner differs in form from the face's first; is the file cut off?");
            corners_.push_back(vertex_for(word));
        }
        if (corners_.size() >= 3) return mesh_.add_polygon(corners_);
        if (line.data() == text_.data() + text_.size())
            fail(line, "a face needs three corners; is the file cut off?");
        if (left_out_.insert("f").second) warn("faces of fewer than three corners are left out");
    }

    int vertex_for(std::string_view corner) {
        const std::string_view whole = corner;
        const int position = take_index(corner, positions_.size(), "positions", false);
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
    int take_index(std::string_view& corner, size_t available, const char* what,
                   bool is_optional = true) const {
        const std::string_view word = corner.substr(0, corner.find('/'));
        corner.remove_prefix(std::min(word.size() + 1, corner.size()));
        if (word.empty() || (word == "0" && is_optional)) return absent;
        const int64_t given = parse_integer(word).value_or(0);
        const int64_t index = given < 0 ? int64_t(available) + given : given - 1;
        if (index < 0 || index >= int64_t(available)) {
            fail(word, in_quotes(word) + " is not one of the " + std::to_string(available) + " " +
                           what + " so far");
        }
        return int(index);
    }

    Location here() const { return {path_, line_, 1}; }
    void warn(const std::string& text) { mesh_.remarks.warn(here(), text); }

    [[noreturn]] void fail(std::string_view at, const std::string& cause) const {
        Location place = locate(path_, text_, at);
        place.line += earlier_lines_;
        throw InputError(place, cause);
    }

    std::string path_, text_;
    std::vector<Vec3f> positions_, normals_;
    std::vector<Vec2f> uvs_;
    std::vector<int> first_variants_;
    std::vector<Variant> variants_;
    std::vector<Rgbf> colors_;
    std::vector<int32_t> corners_;  // Of one face.
    std::vector<SmoothingRun> smoothing_;
    std::set<std::string> left_out_;
    int line_ = 0, earlier_lines_ = 0;  // Those are before `text_`, which is one block.
    bool names_an_object_ = false, has_other_geometry_ = false;
    ObjFile file_;
    LoadedMesh& mesh_ = file_.mesh;
};

}  // namespace

ObjFile read_obj_file(const std::string& path) { return ObjReader(path).read(); }

}  // namespace scrim
