// Random numbers as a pure function of pixel, sample, dimension and seed.
#pragma once

#include "core/math/vector.h"

namespace scrim {

/// A bijection in which every input bit affects every output bit (Wellons' "lowbias32" constants).
inline UInt hash(UInt x) {
    x = (x ^ (x >> 16)) * 0x21f0aaadU;
    x = (x ^ (x >> 15)) * 0x735a2d97U;
    return x ^ (x >> 15);
}

inline UInt hash(UInt a, UInt b) { return hash(a ^ hash(b + 0x9e3779b9U)); }

inline UInt reverse_bits(UInt x) { return UInt(native::reverse_bits(x.values)); }

/// The top 24 bits as a number in [0, 1).
inline Float to_unit_interval(UInt bits) { return Float(Int(bits >> 8)) * 0x1p-24F; }

/// For a loop of unknown length. Only the seeds of `lanes` move on.
inline Float next_uniform(UInt& seed, Mask lanes = true) {
    seed = select(lanes, hash(seed + 0x9e3779b9U), seed);
    return to_unit_interval(seed);
}

/// One of `count` points that fill the unit cube evenly, for integrating while a scene loads. The
/// steps are those of Roberts' (2018) R2 sequence.
inline Vec3 lattice_point(Int index, int count) {
    return {(Float(index) + 0.5F) / count,
            to_unit_interval(UInt(index) * 0xc13fa9a9U + 0x80000000U),
            to_unit_interval(UInt(index) * 0x91e10da5U + 0x80000000U)};
}

/// What one vertex of a path needs. Of three numbers, the first two are best stratified together.
struct VertexSamples {
    Vec3 light, bounce;
    Float shadow_roulette, roulette;
};

/// One sample of one pixel, drawn from Owen-scrambled Sobol points (Burley 2020). Every dimension
/// uses Sobol's first two, which are its best, in an order of its own.
class Sobol {
public:
    Sobol() = default;
    Sobol(UInt pixel_seed, UInt sample)
        : pixel_seed_(pixel_seed), reversed_sample_(reverse_bits(sample)) {}

    Vec2 draw_2d(Int dimension) const {
        const UInt seed = seed_of(dimension);
        const UInt index = shuffled_index(seed);
        return {finish(index, remixed(seed, 0x735a2d97U)),
                finish(pascal(index), remixed(seed, 0x21f0aaadU))};
    }

    /// These are also stratified against dimension 0, and against the vertices before and after.
    VertexSamples draw_for_vertex(Int depth) const;

    /// Part `index` of this sample, which is divided into `count`, a power of two. The parts of all
    /// samples together are as well stratified as that many whole ones.
    Sobol part(int index, int count) const {
        return {hash(pixel_seed_ - UInt(count)),
                reverse_bits(reversed_sample_) * UInt(count) + UInt(index)};
    }

    /// The same sample, with other numbers in every dimension.
    Sobol reseeded(int branch = 0) const {
        return {hash(pixel_seed_ + branch), reverse_bits(reversed_sample_)};
    }

private:
    UInt seed_of(Int dimension) const { return hash(pixel_seed_ + UInt(dimension) * 0x9e3779b9U); }

    /// Owen's scrambling of bit-reversed values: each bit depends only on those below it. The
    /// constants are Vegdahl's (2021) improvement on Laine and Karras (2011).
    static UInt scramble(UInt x, UInt seed) {
        x ^= x * 0x3d20adeaU;
        x += seed;
        x *= (seed >> 16) | 1;
        x ^= x * 0x05526c56U;
        return x ^ (x * 0x53a22864U);
    }

    /// Sobol's second generator matrix is Pascal's triangle modulo 2, which factors into five
    /// steps.
    static UInt pascal(UInt x) {
        x ^= (x >> 1) & 0x55555555U;
        x ^= (x >> 2) & 0x33333333U;
        x ^= (x >> 4) & 0x0f0f0f0fU;
        x ^= (x >> 8) & 0x00ff00ffU;
        return x ^ (x >> 16);
    }

    /// Half of a hash is enough for what has been hashed already.
    static UInt remixed(UInt seed, uint32_t odd) {
        seed = (seed ^ (seed >> 16)) * odd;
        return seed ^ (seed >> 15);
    }

    static Float finish(UInt reversed, UInt seed) {
        return to_unit_interval(reverse_bits(scramble(reversed, seed)));
    }
    UInt shuffled_index(UInt seed) const { return reverse_bits(scramble(reversed_sample_, seed)); }

    UInt pixel_seed_;
    UInt reversed_sample_;
};

}  // namespace scrim
