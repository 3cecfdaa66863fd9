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
    const size_t rounded = (std::max(size, size_t{1}) + alignment - 1) & ~(alignment - 1);
    void* const memory = rounded >= size ? std::aligned_alloc(alignment, rounded) : nullptr;
    if (memory == nullptr) throw std::bad_alloc();
    if (is_big) madvise(memory, rounded, MADV_HUGEPAGE);  // Only advice, so it may fail.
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
