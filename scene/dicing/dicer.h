// Turns a cage into triangles, by halving every edge that is too long (after Velho, de Figueiredo
// and Gomes 1999). Whether an edge is halved depends on that edge alone, so there are no cracks.
#pragma once

#include "scene/dicing/cage.h"
#include "scene/dicing/dicing_view.h"

namespace scrim {

/// How finely to dice.
struct DicingRate {
    std::optional<DicingView> view;  // Without one, `level` decides.
    float edge_length = 2;           // In pixels.
    int level = 0;

    bool operator==(const DicingRate&) const = default;
};

/// A surface in triangles. Each face of its cage has vertices of its own.
struct DicedMesh {
    struct Member {
        int32_t part, vertex;
    };

    std::vector<Mesh> parts;

    /// Calls `visit(members)` for each run of vertices that are one point of the surface.
    void for_each_weld(auto&& visit) const {
        for (size_t weld = 0; weld + 1 < weld_starts.size(); ++weld)
            visit(std::span(welded).subspan(weld_starts[weld],
                                            weld_starts[weld + 1] - weld_starts[weld]));
    }

    std::vector<Member> welded;
    std::vector<size_t> weld_starts;
};

/// Roughly how many triangles `dice` would make. It takes little time, however many that is.
double estimate_triangles(const Cage& cage, const DicingRate& rate);

/// There is a part for each of the `materials`, which ascend. With none, all is one part. It keeps
/// only these `primvars`.
DicedMesh dice(const Cage& cage, const DicingRate& rate, const std::vector<int>& materials,
               const std::vector<std::string>& primvars);

}  // namespace scrim
