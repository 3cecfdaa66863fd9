#include "integrator/bidirectional/vertex_pool.h"

#include <numeric>
#include <random>

namespace scrim {

void VertexPool::add(const LaneQueue<PooledVertex>& vertices) {
    vertices_.store_all(size_, vertices);
    size_ += vertices.size();
}

/// The blanks that fill the last batch are shuffled too, so that no lane is favoured.
void VertexPool::shuffle(uint32_t seed) {
    candidates_.resize((size_ + lane_count - 1) / lane_count);
    std::vector<int32_t> order(candidates_.size() * lane_count);
    shuffled_.make_room(int(order.size()));
    std::iota(order.begin(), order.end(), 0);
    std::mt19937_64 random(seed);
    for (size_t left = order.size(); left > 1; --left)
        std::swap(order[left - 1], order[random() % left]);
    for (size_t batch = 0; batch < candidates_.size(); ++batch) {
        const Int index = Int::load(&order[batch * lane_count]);
        const PooledVertex vertex = vertices_.gather(min(index, size_ - 1));
        shuffled_.store(int(batch) * lane_count, vertex);
        candidates_[batch] = where(index < size_, vertex.candidate);
    }
}

VertexPool::Pick VertexPool::pick(const Vec3& position, const Vec3& normal, const Vec2& u) const {
    constexpr int tries = 8;
    const int batches = int(candidates_.size());
    const int first = std::min(int(u.x[0] * float(batches)), batches - 1);
    const auto after = [&](int batch) { return batch + 1 < batches ? batch + 1 : 0; };
    const Mask is_two_sided = squared_length(normal) == 0;
    std::array<Float, tries> guesses;
    Float total = 0;
    for (int step = 0, batch = first; step < tries; ++step, batch = after(batch)) {
        const auto& [place, facing, intensity, nearness] = candidates_[batch];
        const Vec3 offset = place - position;
        const Float inverse = inverse_sqrt(max(squared_length(offset), 1e-30F));
        const Float here = dot(offset, normal) * inverse, there = -dot(offset, facing) * inverse;
        // A shading normal lights what the true one only grazes.
        const Float geometry = select(is_two_sided, 1, where(here > 0, here + 0.1F)) *
                               select(squared_length(facing) == 0, 0.5F, max(there, 0)) *
                               square(inverse);
        const Float guess =
            intensity * geometry * reciprocal(1 + min(square(geometry * nearness), 1e12F));
        total += guesses[step] = where(is_finite(guess), guess);
    }

    Int index = 0;
    Float chosen = 0, left = u.y * total;
    for (int step = 0, batch = first; step < tries; left -= guesses[step++], batch = after(batch)) {
        const Mask takes = (left >= 0) & (guesses[step] > 0);
        index = select(takes, lane_index() + batch * lane_count, index);
        chosen = select(takes, guesses[step], chosen);
    }
    return {shuffled_.gather(index),
            where(chosen > 0, total / chosen * (float(batches * lane_count) / tries))};
}

}  // namespace scrim
