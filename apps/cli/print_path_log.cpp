#include "apps/cli/print_path_log.h"

#include <ostream>
#include <sstream>

namespace scrim {
namespace {

constexpr std::array vertex_kind_words{"camera",          "surface", "medium",
                                       "subsurface exit", "miss",    "split"};
static_assert(vertex_kind_words.size() == size_t(VertexKind::split) + 1);

constexpr std::array scatter_event_words{"",           "diffuse",         "backlight",
                                         "specular",   "second specular", "transmission",
                                         "subsurface", "volume",          "pass through"};
static_assert(scatter_event_words.size() == size_t(ScatterEvent::pass_through) + 1);

constexpr std::array path_end_words{"",
                                    "it left the scene",
                                    "it was absorbed",
                                    "it reached max_depth",
                                    "Russian roulette",
                                    "a shading normal sent it through the surface",
                                    "it met a NaN or an infinity"};
static_assert(path_end_words.size() == size_t(PathEnd::invalid) + 1);

std::string triple_text(const std::array<float, 3>& values) {
    std::ostringstream text;
    text << values[0] << ' ' << values[1] << ' ' << values[2];
    return text.str();
}

void print_vertex_heading(const PathLog::Vertex& vertex, int index, std::ostream& out) {
    out << index << ' ' << vertex_kind_words[size_t(vertex.kind)]
        << (vertex.kind == VertexKind::miss ? " towards " : " at ") << triple_text(vertex.position);
    if (!vertex.shape.empty())
        out << ", shape \"" << vertex.shape << "\", material \"" << vertex.material << '"';
    if (vertex.parent != index - 1) out << ", after " << vertex.parent;
    out << '\n';
}

void print_vertex_details(const PathLog::Vertex& vertex, std::ostream& out) {
    if (vertex.kind != VertexKind::camera)
        out << "    throughput  " << triple_text(vertex.throughput) << '\n';
    if (vertex.emitted_light != PathLog::Color{})
        out << (vertex.kind == VertexKind::camera ? "    splats      " : "    emission    ")
            << triple_text(vertex.emitted_light) << '\n';
    if (!vertex.light.empty())
        out << "    shadow ray  " << triple_text(vertex.sampled_light) << " from the light \""
            << vertex.light << "\"\n";
    if (vertex.lost_light) out << "    dropped     light that was not finite\n";
    if (vertex.event != ScatterEvent::none) {
        out << "    event       " << scatter_event_words[size_t(vertex.event)];
        if (vertex.pdf != 0) out << ", density " << vertex.pdf;
        out << '\n';
    }
    if (vertex.end != PathEnd::none)
        out << "    end         " << path_end_words[size_t(vertex.end)] << '\n';
}

}  // namespace

void print_path_log(const PathLog& log, std::ostream& out) {
    out << "pixel " << log.x << ',' << log.y << ", sample " << log.sample << " of "
        << log.sample_count << ": radiance " << triple_text(log.radiance) << ", weight "
        << log.weight << (log.is_valid ? "" : ", not finite") << '\n';
    for (int index = 0; index < std::ssize(log.vertices); ++index) {
        print_vertex_heading(log.vertices[index], index, out);
        print_vertex_details(log.vertices[index], out);
    }
}

}  // namespace scrim
