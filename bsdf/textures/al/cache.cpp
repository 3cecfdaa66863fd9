#include <atomic>

#include "bsdf/textures/node.h"

namespace scrim {
namespace {

class AlCache final : public TextureNode {
public:
    explicit AlCache(Parameters& in)
        : input_(read_values(in, "input", Rgbf(0), "A texture that several others read.")) {}

    Rgb color(const Surface& at) const override {
        // A few for each node, since a bump asks at three points.
        thread_local std::array<Memo, 64> memos{};
        const SurfaceContext& context = context_of(at);
        if (context.detail_step() != 0) return input_(at);
        const SurfaceContext::Sight sight = context.sight();
        const Question question{at.position, at.shading_normal,  sight.to_viewer,
                                at.uv,       sight.distance,     context.footprint(),
                                sight.depth, context.primitive()};
        Memo& memo =
            memos[(number_ * 13 + std::bit_cast<uint32_t>(at.uv.x[0] + at.uv.y[0])) % memos.size()];
        if (memo.node != number_ || std::bit_cast<Bits>(question) != memo.question)
            memo = {number_, std::bit_cast<Bits>(question), input_(at)};
        return memo.answer;
    }

    Rgbf average() const override { return input_.average(); }
    bool is_decoded() const override { return input_.is_decoded(); }

private:
    struct Question {
        Vec3 position, normal, to_viewer;
        Vec2 uv;
        Float distance, footprint;
        Int depth, primitive;
    };
    using Bits = std::array<uint32_t, sizeof(Question) / sizeof(uint32_t)>;

    struct Memo {
        uint64_t node;
        Bits question;
        Rgb answer;
    };

    static uint64_t next_number() {
        static std::atomic<uint64_t> count = 0;
        return ++count;
    }

    ColorInput input_;
    uint64_t number_ = next_number();
};

}  // namespace

extern const Plugin al_cache_plugin{
    "texture", "al_cache", "Its input, worked out once for each hit however often it is read.",
    construct<AlCache>};

}  // namespace scrim
