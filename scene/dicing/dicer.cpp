#include "scene/dicing/dicer.h"

#include <tbb/parallel_sort.h>

#include <numbers>
#include <numeric>
#include <unordered_map>
#include <utility>

#include "core/runtime/parallel.h"

namespace scrim {
namespace {

/// A triangle whose edges need at most this many segments is diced by one thread.
constexpr float segments_in_task = 48;
constexpr int faces_in_task = 64;

struct DiceCorner {
    FaceSpot spot;
    Vec3f position;
    int32_t vertex = -1;
};

using DiceTriangle = std::array<DiceCorner, 3>;

/// Nothing, if the whole numbers have run out.
std::optional<FaceSpot> middle_of(const FaceSpot& a, const FaceSpot& b) {
    if (((a.s ^ b.s) & 1) != 0 || ((a.t ^ b.t) & 1) != 0) return std::nullopt;
    return FaceSpot{a.square, (a.s + b.s) / 2, (a.t + b.t) / 2};
}

/// An edge is halved if this is above 1. Lengths then lie around `edge_length`.
float segments_for(const DicingRate& rate, const Vec3f& from, const Vec3f& to, int span) {
    if (!rate.view) return std::ldexp(float(span) / FaceSpot::side, rate.level);
    return rate.view->share_of(from, to) * float(rate.view->columns()) /
           (rate.edge_length * std::numbers::sqrt2_v<float>);
}

float segments_for(const DicingRate& rate, const DiceCorner& a, const DiceCorner& b) {
    return segments_for(rate, a.position, b.position,
                        std::max(std::abs(a.spot.s - b.spot.s), std::abs(a.spot.t - b.spot.t)));
}

/// `urgency(a, b, middle)` is 0 for an edge that stays whole. If all three are to be halved it
/// makes four triangles, and else it halves the most urgent.
void subdivide(const DiceTriangle& triangle, auto& urgency, auto& corner_at, auto& emit) {
    std::array<FaceSpot, 3> middles;
    std::array<float, 3> urgencies{};
    for (int edge = 0; edge < 3; ++edge) {
        const DiceCorner &a = triangle[edge], &b = triangle[(edge + 1) % 3];
        if (const auto middle = middle_of(a.spot, b.spot))
            urgencies[edge] = urgency(a, b, middles[edge] = *middle);
    }
    const auto go_on = [&](const DiceTriangle& part) { subdivide(part, urgency, corner_at, emit); };
    const auto [least, most] = std::ranges::minmax_element(urgencies);
    if (*most == 0) return emit(triangle);
    if (*least > 0.4F * *most) {
        const DiceTriangle inner{corner_at(middles[0]), corner_at(middles[1]),
                                 corner_at(middles[2])};
        for (int corner = 0; corner < 3; ++corner)
            go_on({triangle[corner], inner[corner], inner[(corner + 2) % 3]});
        return go_on(inner);
    }
    const auto edge = most - urgencies.begin();
    const DiceCorner middle = corner_at(middles[edge]), &apex = triangle[(edge + 2) % 3];
    go_on({triangle[edge], middle, apex});
    go_on({middle, triangle[(edge + 1) % 3], apex});
}

/// The triangles that are left of a face, once no edge is urgent.
void subdivide_face(const Cage::Patch& patch, auto&& urgency, auto&& emit) {
    const auto corner_at = [&](const FaceSpot& spot) {
        return DiceCorner{spot, patch.position_at(spot)};
    };
    for (const auto& [a, b, c] : patch.triangles())
        subdivide({corner_at(a), corner_at(b), corner_at(c)}, urgency, corner_at, emit);
}

double estimate_for(const DicingRate& rate, const DiceTriangle& triangle) {
    std::array<double, 3> sides;
    for (int edge = 0; edge < 3; ++edge)
        sides[edge] = segments_for(rate, triangle[edge], triangle[(edge + 1) % 3]);
    const auto [a, b, c] = sides;
    if (!rate.view) return std::max(a * a, 1.0);
    constexpr double usual_area = 0.18;
    const double area =
        0.25 * std::sqrt(std::max((a + b + c) * (b + c - a) * (a + c - b) * (a + b - c), 0.0));
    return std::max(area / usual_area + std::max({a, b, c}), 1.0);
}

/// The triangles of some faces, or of a part of one.
struct Piece {
    int part;
    Mesh mesh;
    std::vector<std::pair<Cage::Patch::Key, int32_t>>
        rim;  // The vertices that others may have too.
};

class Dicer {
public:
    Dicer(const Cage& cage, const DicingRate& rate, const std::vector<int>& materials,
          const std::vector<std::string>& primvars)
        : cage_(cage),
          rate_(rate),
          materials_(materials),
          primvars_(primvars),
          cuts_(cage.edge_count()) {
        for_each_in_parallel(cage.face_count(),
                             [&](int face) { cut_edges(Cage::Patch(cage, face)); });
    }

    std::vector<Piece> dice_faces(int first, int end) const {
        std::vector<Piece> pieces;
        for (int face = first; face < end; ++face) {
            const Cage::Patch patch(cage_, face, &primvars_);
            const int part = int(std::ranges::lower_bound(materials_, cage_.material_of(face)) -
                                 materials_.begin());
            std::vector<DiceTriangle> tasks;
            subdivide_face(patch, urgency_above(segments_in_task, patch),
                           [&](const DiceTriangle& task) { tasks.push_back(task); });
            if (tasks.size() == patch.triangles().size()) {
                if (pieces.empty() || pieces.back().part != part) pieces.push_back({part});
                dice_triangles(patch, tasks, pieces.back());
                continue;
            }
            const size_t start = pieces.size();
            pieces.resize(start + tasks.size(), {part});
            for_each_in_parallel(int(tasks.size()), [&](int task) {
                dice_triangles(patch, {&tasks[task], 1}, pieces[start + task]);
            });
        }
        return pieces;
    }

private:
    /// Faces would round an edge's points differently, so one of them decides for all.
    void cut_edges(const Cage::Patch& patch) {
        for (int side = 0; side < patch.side_count(); ++side) {
            if (!patch.owns(side)) continue;
            const auto end = [&](int along) {
                return std::pair(along, patch.position_at(patch.spot_on(side, along)));
            };
            cuts_[patch.edge_of(side)].clear();
            cut(patch, side, end(0), end(FaceSpot::side));
        }
    }

    void cut(const Cage::Patch& patch, int side, const std::pair<int, Vec3f>& from,
             const std::pair<int, Vec3f>& to) {
        const int edge = patch.edge_of(side), span = to.first - from.first,
                  along = from.first + span / 2;
        const bool is_forced = span == FaceSpot::side && cage_.is_halved(edge);
        if (span < 2 || !(is_forced || segments_for(rate_, from.second, to.second, span) > 1))
            return;
        const std::pair middle(along, patch.position_at(patch.spot_on(side, along)));
        cut(patch, side, from, middle);
        cuts_[edge].push_back(along);
        cut(patch, side, middle, to);
    }

    struct Urgency {
        const Dicer& dicer;
        const Cage::Patch& patch;
        float limit;

        float operator()(const DiceCorner& a, const DiceCorner& b, const FaceSpot& middle) const {
            const float segments = segments_for(dicer.rate_, a, b);
            const std::optional<Cage::Patch::EdgeSpot> on_edge = patch.edge_spot_of(middle);
            if (!on_edge) return segments > limit ? segments : 0;
            const bool is_cut =
                std::ranges::binary_search(dicer.cuts_[on_edge->edge], on_edge->along);
            return is_cut && (limit == 1 || segments > limit) ? std::max(1.F, segments) : 0;
        }
    };
    Urgency urgency_above(float limit, const Cage::Patch& patch) const {
        return {*this, patch, limit};
    }

    static bool is_on_side_of(const DiceTriangle& triangle, const FaceSpot& spot) {
        for (int edge = 0; edge < 3; ++edge) {
            const FaceSpot &a = triangle[edge].spot, &b = triangle[(edge + 1) % 3].spot;
            if (int64_t{b.s - a.s} * (spot.t - a.t) == int64_t{b.t - a.t} * (spot.s - a.s))
                return true;
        }
        return false;
    }

    void dice_triangles(const Cage::Patch& patch, std::span<const DiceTriangle> triangles,
                        Piece& piece) const {
        std::unordered_map<uint64_t, DiceCorner> known;
        const auto corner_at = [&](const FaceSpot& spot) {
            const FaceSpot own = patch.canonical(spot);
            const auto [entry, is_new] = known.try_emplace(uint64_t(own.square) << 48 |
                                                           uint64_t(own.s) << 24 | uint64_t(own.t));
            if (is_new) {
                entry->second = {own, patch.position_at(own), int32_t(piece.mesh.vertices.size())};
                patch.add_vertex(own, piece.mesh);
                if (triangles.size() == 1 ? is_on_side_of(triangles[0], spot)
                                          : patch.edge_spot_of(own).has_value())
                    piece.rim.emplace_back(patch.key_of(own), entry->second.vertex);
            }
            return DiceCorner{spot, entry->second.position, entry->second.vertex};
        };
        const auto emit = [&](const DiceTriangle& done) {
            patch.add_face({done[0].vertex, done[1].vertex, done[2].vertex}, piece.mesh);
        };
        const Urgency urgency = urgency_above(1, patch);
        for (const auto& [a, b, c] : triangles)
            subdivide({corner_at(a.spot), corner_at(b.spot), corner_at(c.spot)}, urgency, corner_at,
                      emit);
    }

    const Cage& cage_;
    const DicingRate& rate_;
    const std::vector<int>& materials_;
    const std::vector<std::string>& primvars_;
    std::vector<std::vector<int32_t>> cuts_;  // Along each edge, in order.
};

void make_room(const std::vector<std::vector<Piece>>& blocks, std::vector<Mesh>& parts) {
    std::vector<size_t> vertices(parts.size()), faces(parts.size());
    for (const std::vector<Piece>& block : blocks) {
        for (const Piece& piece : block) {
            vertices[piece.part] += piece.mesh.vertices.size();
            faces[piece.part] += piece.mesh.faces.size();
        }
    }
    for (size_t part = 0; part < parts.size(); ++part) {
        parts[part].vertices.reserve(vertices[part]);
        parts[part].faces.reserve(faces[part]);
    }
}

DicedMesh joined(std::vector<std::vector<Piece>> blocks, size_t part_count) {
    DicedMesh diced{std::vector<Mesh>(part_count, {.has_normals = true, .has_uvs = true})};
    make_room(blocks, diced.parts);
    std::vector<std::tuple<Cage::Patch::Key, int32_t, int32_t>> rim;
    for (std::vector<Piece>& block : blocks) {
        for (const Piece& piece : std::exchange(block, {})) {
            Mesh& whole = diced.parts[piece.part];
            if (piece.mesh.faces.empty()) continue;
            for (const auto& [key, vertex] : piece.rim)
                rim.emplace_back(key, piece.part, int32_t(whole.vertices.size()) + vertex);
            whole.append(piece.mesh);
            whole.has_flipped_v = piece.mesh.has_flipped_v;
        }
    }
    tbb::parallel_sort(rim.begin(), rim.end());
    diced.welded.reserve(rim.size());
    for (size_t index = 0; index < rim.size(); ++index) {
        const auto& [key, part, vertex] = rim[index];
        if (index == 0 || key != std::get<0>(rim[index - 1])) diced.weld_starts.push_back(index);
        diced.welded.push_back({part, vertex});
    }
    diced.weld_starts.push_back(rim.size());
    return diced;
}

}  // namespace

double estimate_triangles(const Cage& cage, const DicingRate& rate) {
    // Over an eighth of the picture, a pixel's size hardly changes.
    const auto urgency = [&](const DiceCorner& a, const DiceCorner& b, const FaceSpot& /*middle*/) {
        const float share = rate.view ? rate.view->share_of(a.position, b.position) : 0;
        return share > 0.125F ? share : 0;
    };
    std::vector<double> counts(cage.face_count());
    for_each_in_parallel(cage.face_count(), [&](int face) {
        subdivide_face(Cage::Patch(cage, face), urgency, [&](const DiceTriangle& triangle) {
            counts[face] += estimate_for(rate, triangle);
        });
    });
    return std::accumulate(counts.begin(), counts.end(), 0.0);
}

DicedMesh dice(const Cage& cage, const DicingRate& rate, const std::vector<int>& materials,
               const std::vector<std::string>& primvars) {
    const Dicer dicer(cage, rate, materials, primvars);
    std::vector<std::vector<Piece>> blocks((cage.face_count() + faces_in_task - 1) / faces_in_task);
    for_each_run_in_parallel(cage.face_count(), faces_in_task, [&](int first, int end) {
        blocks[first / faces_in_task] = dicer.dice_faces(first, end);
    });
    return joined(std::move(blocks), std::max<size_t>(materials.size(), 1));
}

}  // namespace scrim
