// What a cage and its patches share.
#pragma once

#include <opensubdiv/bfr/refinerSurfaceFactory.h>
#include <opensubdiv/far/topologyRefiner.h>

#include <mutex>
#include <shared_mutex>

#include "scene/dicing/cage.h"

namespace scrim {

namespace osd = OpenSubdiv::OPENSUBDIV_VERSION;

/// Three numbers that vary over a cage.
struct CageField {
    /// Other channels are face-varying ones of OpenSubdiv's.
    static constexpr int smooth = -2, linear = -1;

    int channel;
    std::vector<Vec3f> values;  // By point if it is smooth, and else by vertex.
};

struct Cage::Data {
    using Cache = osd::Bfr::SurfaceFactoryCacheThreaded<std::shared_mutex,
                                                        std::shared_lock<std::shared_mutex>,
                                                        std::unique_lock<std::shared_mutex>>;

    struct Pose {
        CageField positions;
        std::optional<CageField> normals;  // Only where subdivision gives none.
    };

    Rules rules;
    std::vector<std::string> faults;
    std::unique_ptr<osd::Far::TopologyRefiner> topology;
    std::optional<osd::Bfr::RefinerSurfaceFactory<Cache>> surfaces;

    std::vector<int32_t> corners;        // The vertices of each face in turn.
    std::vector<int32_t> first_corners;  // By face.
    std::vector<int32_t> first_triangles;

    std::vector<Pose> poses;  // The mesh's own, and then its motion steps.
    std::optional<CageField> uvs;
    bool has_flipped_v = false;
    Primvars primvars;  // Those with a value for each vertex have it in `fields`.
    std::map<std::string, CageField> fields;

    const osd::Far::TopologyLevel& level() const { return topology->GetLevel(0); }
    bool has_squares(int face) const {
        return rules.scheme == Subdivision::catmull_clark &&
               level().GetFaceVertices(face).size() != 4;
    }
};

}  // namespace scrim
