#pragma once

#include <memory>

#include "core/geometry/mesh.h"
#include "core/geometry/quadric.h"

namespace scrim {

enum class Subdivision { none, catmull_clark, loop };

/// A place on a face, in whole numbers so that halving is exact. Catmull and Clark's scheme cuts
/// any face but a quad into a square for each corner, half as wide.
struct FaceSpot {
    static constexpr int side = 1 << 22;

    int square, s, t;

    bool operator==(const FaceSpot&) const = default;
};

/// The polygons of a mesh, and the surface that they stand for. All calls into OpenSubdiv are
/// behind this class.
class Cage {
public:
    struct Rules {
        Subdivision scheme = Subdivision::none;
        bool keeps_boundary_corners = true;
        int face_varying_linear = 2;  // As OpenSubdiv numbers them.
        std::optional<Quadric>
            quadric;  // On whose unit form the mesh lies, and which it stands for.
    };

    /// `mesh` is in object space. For Catmull and Clark's scheme its polygons must be fans. Throws
    /// InputError.
    Cage(const Mesh& mesh, const Rules& rules);
    Cage(Cage&& other) noexcept;
    ~Cage();

    /// What is wrong with it. Each reads on from the shape's name.
    const std::vector<std::string>& faults() const;

    int face_count() const;
    int edge_count() const;

    /// Its `material_primvar`, or 0.
    int material_of(int face) const;

    /// Whether a face beside it is cut into squares.
    bool is_halved(int edge) const;

    class Patch;

private:
    struct Data;
    std::unique_ptr<Data> data_;
};

/// The surface of one face. Threads may share it.
class Cage::Patch {
public:
    /// With null for `primvars` it knows only positions.
    Patch(const Cage& cage, int face, const std::vector<std::string>* primvars = nullptr);
    ~Patch();

    /// Those that cover it. A hole has none.
    std::vector<std::array<FaceSpot, 3>> triangles() const;

    /// The one name of a spot that lies in several squares.
    FaceSpot canonical(FaceSpot spot) const;

    Vec3f position_at(const FaceSpot& spot) const;

    /// Adds the vertex there with its primvars, to a mesh that is empty or was made in this way.
    void add_vertex(const FaceSpot& spot, Mesh& mesh) const;
    void add_face(const Face& face, Mesh& mesh) const;

    /// A place on an edge of the cage, which all faces beside it name alike.
    struct EdgeSpot {
        int edge, along;
    };

    int side_count() const;
    int edge_of(int side) const;

    /// Whether this is the first face of that edge.
    bool owns(int side) const;
    FaceSpot spot_on(int side, int along) const;
    std::optional<EdgeSpot> edge_spot_of(const FaceSpot& spot) const;

    /// Equal for the same point of the surface, whichever face it is seen from.
    using Key = std::array<int32_t, 4>;
    Key key_of(const FaceSpot& spot) const;

private:
    struct Fields;

    /// The side that it lies on, and how far that is from the side's first corner.
    std::optional<std::pair<int, int>> side_of(const FaceSpot& spot) const;
    int along_edge(int side, int along) const;

    const Data& cage_;
    int face_;
    std::unique_ptr<Fields> fields_;
};

}  // namespace scrim
