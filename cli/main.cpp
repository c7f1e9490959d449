// The efce program. Its allocator is here, as a program that links the library keeps its own.
#include <cstdint>
#include <cstdlib>
#include <new>

#include <sys/mman.h>

#include "efce/efce.hpp"

#if defined(MADV_HUGEPAGE) && !defined(__SANITIZE_ADDRESS__)

/// Asks for huge pages, which spare a large array nearly all of its page faults and TLB misses.
void* operator new(std::size_t bytes) {
  constexpr std::size_t kPage = 4096;
  constexpr std::size_t kLarge = 3'000'000;
  auto* const start = static_cast<char*>(std::malloc(bytes == 0 ? 1 : bytes));
  if (start == nullptr) throw std::bad_alloc();
  if (bytes >= kLarge) {
    const std::size_t lead = reinterpret_cast<std::uintptr_t>(start) % kPage;
    madvise(start - lead, lead + bytes, MADV_HUGEPAGE);
  }
  return start;
}

void operator delete(void* start) noexcept { std::free(start); }
void operator delete(void* start, std::size_t /*bytes*/) noexcept { std::free(start); }

#endif

int main(int argc, char** argv) { return efce::run_command_line(argc, argv); }
