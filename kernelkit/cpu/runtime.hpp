// What a kernel library needs in place of the C library, and the loop over tiles.
#pragma once
#include "kernelkit/base.hpp"

#if defined(_WIN32)
#define KK_EXPORT extern "C" __declspec(dllexport)
extern "C" {
int _fltused;
int _DllMainCRTStartup(void*, unsigned, void*) { return 1; }
int DllMainCRTStartup(void*, unsigned, void*) { return 1; }
}
#else
#define KK_EXPORT extern "C" __attribute__((visibility("default")))
#endif

// The compiler may call these, with addresses of any alignment.
extern "C" __attribute__((no_builtin)) void* memset(void* to, int value, __SIZE_TYPE__ size) {
  char* next = static_cast<char*>(to);
  for (; size >= kVectorBytes; size -= kVectorBytes, next += kVectorBytes) {
    __builtin_memset_inline(next, value, kVectorBytes);
  }
  while (size--) *next++ = char(value);
  return to;
}

extern "C" __attribute__((no_builtin)) void* memcpy(void* to, const void* from, __SIZE_TYPE__ size) {
  char* next = static_cast<char*>(to);
  const char* source = static_cast<const char*>(from);
  for (; size >= kVectorBytes; size -= kVectorBytes, next += kVectorBytes, source += kVectorBytes) {
    __builtin_memcpy_inline(next, source, kVectorBytes);
  }
  while (size--) *next++ = *source++;
  return to;
}

namespace kk {

// Flushes subnormal numbers to zero while it lives, as the GPU does.
struct FlushSubnormals {
#if defined(__x86_64__)
  u32 saved = __builtin_ia32_stmxcsr();
  FlushSubnormals() { __builtin_ia32_ldmxcsr(saved | 0x8040); }
  ~FlushSubnormals() { __builtin_ia32_ldmxcsr(saved); }
#elif defined(__aarch64__)
  u64 saved = __builtin_arm_rsr64("fpcr");
  FlushSubnormals() { __builtin_arm_wsr64("fpcr", saved | 1 << 24); }
  ~FlushSubnormals() { __builtin_arm_wsr64("fpcr", saved); }
#endif
};

// `backend.py` builds these. Each argument is one word, which grows by its step for each frame.
struct Stage {
  static constexpr int kMostArguments = 16;
  void (*entry)(const u64* words, int frames, char* workspace);
  char* workspace;
  u64 words[kMostArguments], steps[kMostArguments];
};

template <class T> inline T argument(u64 word) {
  T value;
  __builtin_memcpy(&value, &word, sizeof value);
  return value;
}

}  // namespace kk

KK_EXPORT void run_tiles(const kk::Stage* stages, int count, i64 frames, i64 tile) {
  [[maybe_unused]] const kk::FlushSubnormals flush;
  for (i64 first = 0; first < frames; first += tile) {
    for (const kk::Stage* stage = stages; stage < stages + count; ++stage) {
      u64 words[kk::Stage::kMostArguments];
      for (int i = 0; i < kk::Stage::kMostArguments; ++i) {
        words[i] = stage->words[i] + stage->steps[i] * first;
      }
      stage->entry(words, int(frames - first < tile ? frames - first : tile), stage->workspace);
    }
  }
}
