// What a parameter of a scene can be given.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "scrim/export.h"

namespace scrim {

/// A point or a direction.
struct Vector {
    float x = 0, y = 0, z = 0;

    bool operator==(const Vector&) const = default;
};

/// Linear, in the working space.
struct RgbColor {
    float r = 0, g = 0, b = 0;

    bool operator==(const RgbColor&) const = default;
};

/// An affine map: the first three rows of its 4x4 matrix, with the translation in the last column.
struct SCRIM_API Matrix {
    std::array<std::array<float, 4>, 3> rows{{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};

    static Matrix translate(const Vector& offset);
    static Matrix scale(const Vector& factors);
    static Matrix rotate(const Vector& axis, double degrees);

    /// Puts the origin at `eye` and turns +z to `target`, with +y as near to `up` as it can be.
    static Matrix look_at(const Vector& eye, const Vector& target, const Vector& up = {0, 1, 0});

    /// `first`, and then this.
    Matrix operator*(const Matrix& first) const;

    bool operator==(const Matrix&) const = default;
};

struct MatrixKey {
    double time = 0;  // In frames.
    Matrix matrix;

    bool operator==(const MatrixKey&) const = default;
};

/// In ascending order of time.
using Animation = std::vector<MatrixKey>;

struct SpectrumPoint {
    float nanometres = 0;
    float value = 0;

    bool operator==(const SpectrumPoint&) const = default;
};

/// Linear between its points, which ascend in wavelength, and zero outside them.
using Spectrum = std::vector<SpectrumPoint>;

/// The same at every wavelength. As a light, that is a little redder than white.
struct FlatSpectrum {
    float value = 0;

    bool operator==(const FlatSpectrum&) const = default;
};

/// Planck's law, in watts per square metre, steradian and nanometre, times `scale`.
struct Blackbody {
    float kelvin = 6500;
    float scale = 1;

    bool operator==(const Blackbody&) const = default;
};

/// The numbers of a mesh, an image or a grid, with the last axis running fastest. They never
/// change, so copies share them.
class SCRIM_API Array {
public:
    using Shape = std::vector<size_t>;

    /// Without a shape it has one axis. Throws InputError if the shape does not fit.
    explicit Array(std::vector<float> values, Shape shape = {});
    explicit Array(std::vector<int32_t> values, Shape shape = {});

    /// The contents of a file, such as a PNG.
    static Array of_bytes(std::string bytes);

    const Shape& shape() const { return shape_; }

    /// Each is empty if the array holds another type.
    std::string_view bytes() const { return bytes_ ? *bytes_ : std::string_view(); }
    std::span<const float> floats() const { return floats_ ? *floats_ : std::span<const float>(); }
    std::span<const int32_t> integers() const {
        return integers_ ? *integers_ : std::span<const int32_t>();
    }

    /// Whether they share their numbers.
    bool operator==(const Array&) const = default;

private:
    Shape shape_;
    std::shared_ptr<const std::vector<float>> floats_;
    std::shared_ptr<const std::vector<int32_t>> integers_;
    std::shared_ptr<const std::string> bytes_;
};

/// A node of one description. It stays valid through edits and in copies.
struct NodeId {
    int index = -1;

    bool operator==(const NodeId&) const = default;
};

/// Whichever node has this id when the scene is committed.
struct Reference {
    std::string id;

    bool operator==(const Reference&) const = default;
};

using Value = std::variant<bool, int64_t, double, std::string, Vector, RgbColor, Matrix, Animation,
                           Spectrum, FlatSpectrum, Blackbody, Array, NodeId, Reference>;

}  // namespace scrim
