// A path reads big tables at random, and with small pages most of those reads miss the TLB.
// This is part of the program only: the library leaves its host's allocator alone.
#include <sys/mman.h>

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <new>

namespace {

constexpr size_t huge_page = size_t{2} << 20;

void* allocate(size_t size, size_t alignment) {
    const bool is_big = size >= huge_page;
    if (is_big) alignment = huge_page;
    void* memory = nullptr;
    if (posix_memalign(&memory, std::max(alignment, sizeof(void*)), std::max(size, size_t{1})) != 0)
        throw std::bad_alloc();
    // Only advice, so it may fail. A last huge page would be mostly waste.
    if (is_big) madvise(memory, size & ~(huge_page - 1), MADV_HUGEPAGE);
    return memory;
}

}  // namespace

void* operator new(size_t size) { return allocate(size, alignof(std::max_align_t)); }
void* operator new(size_t size, std::align_val_t alignment) {
    return allocate(size, size_t(alignment));
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, size_t /*size*/) noexcept { std::free(memory); }
void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept { std::free(memory); }
void operator delete(void* memory, size_t /*size*/, std::align_val_t /*alignment*/) noexcept {
    std::free(memory);
}
