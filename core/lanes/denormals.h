#pragma once

#if defined(__SSE__)
#include <xmmintrin.h>
#endif

namespace scrim {

/// While one lives, this thread treats denormal numbers as zero. On x86 each costs a hundred
/// cycles.
class FlushDenormals {
public:
#if defined(__SSE__)
    FlushDenormals() : saved_(_mm_getcsr()) { _mm_setcsr(saved_ | flush_results | flush_inputs); }
    FlushDenormals(const FlushDenormals&) = delete;
    FlushDenormals& operator=(const FlushDenormals&) = delete;
    ~FlushDenormals() { _mm_setcsr(saved_); }

private:
    static constexpr unsigned flush_results = 0x8000;
    static constexpr unsigned flush_inputs = 0x40;
    unsigned saved_;
#endif
};

}  // namespace scrim
