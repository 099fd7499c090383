// What NVRTC offers a kernel, for a host compiler. `blocks.hpp` runs the threads.
namespace emulated {

using u16 = unsigned short;
using u32 = unsigned int;
using u64 = unsigned long long;

struct Dimension {
  u32 x;
};

int barrier(int line, int vote);
void* static_shared(const void* declaration, int bytes);

template <class T> inline T& shared_variable(const void* declaration) {
  return *static_cast<T*>(static_shared(declaration, sizeof(T)));
}

// IEEE half precision. A double holds each product and sum of two halves exactly.
inline double from_half(u32 half) {
  const u64 exponent = half >> 10 & 31, fraction = half & 1023;
  const u64 biased = exponent == 31 ? 2047 : exponent + 1008;
  const double size =
      exponent ? __builtin_bit_cast(double, biased << 52 | fraction << 42) : fraction * 0x1p-24;
  return half & 0x8000 ? -size : size;
}

inline u32 to_half(double x) {
  const u32 sign = __builtin_bit_cast(u64, x) >> 48 & 0x8000;
  const double size = __builtin_fabs(x);
  if (x != x) return 0x7fff;
  if (size >= 65520) return sign | 0x7c00;
  if (size < 0x1p-14) return sign | u32(size * 0x1p24 + 0x1p52 - 0x1p52);
  const u64 bits = __builtin_bit_cast(u64, size);
  return sign | u32(((bits + (1ull << 41) - 1 + (bits >> 42 & 1)) >> 42) - (1008 << 10));
}

template <class Operation, class... Pair> inline u32 on_halves(Operation operation, Pair... pair) {
  return to_half(operation(from_half(pair)...)) | to_half(operation(from_half(pair >> 16)...)) << 16;
}

// As in PTX, -0 is less than +0, and a NaN loses.
template <class F> inline F least(F a, F b) {
  return a != a || b < a || (a == b && __builtin_signbit(b)) ? b : a;
}
template <class F> inline F greatest(F a, F b) { return -least(-a, -b); }

// One function for each instruction of the inline PTX, with _ for each dot.
#define INSTRUCTION __attribute__((noinline)) inline
INSTRUCTION u32 add_rn_f16x2(u32 a, u32 b) {
  return on_halves([](double x, double y) { return x + y; }, a, b);
}
INSTRUCTION u32 sub_rn_f16x2(u32 a, u32 b) { return add_rn_f16x2(a, b ^ 0x80008000); }
INSTRUCTION u32 mul_rn_f16x2(u32 a, u32 b) {
  return on_halves([](double x, double y) { return x * y; }, a, b);
}
INSTRUCTION u32 fma_rn_f16x2(u32 a, u32 b, u32 c) {
  return on_halves([](double x, double y, double z) { return x * y + z; }, a, b, c);
}
INSTRUCTION u32 fma_rn_relu_f16x2(u32 a, u32 b, u32 c) {
  return on_halves([](double x, double y, double z) { return greatest(x * y + z, 0.0); }, a, b, c);
}
INSTRUCTION u32 min_f16x2(u32 a, u32 b) { return on_halves(least<double>, a, b); }
INSTRUCTION u32 max_f16x2(u32 a, u32 b) { return on_halves(greatest<double>, a, b); }
inline u32 abs_f16x2(u32 a) { return a & 0x7fff7fff; }
INSTRUCTION u32 min_xorsign_abs_f16x2(u32 a, u32 b) {
  return min_f16x2(abs_f16x2(a), abs_f16x2(b)) | ((a ^ b) & 0x80008000);
}
INSTRUCTION u32 set_lt_u32_f16x2(u32 a, u32 b) {
  return (from_half(a) < from_half(b)) * 0xffffu |
         (from_half(a >> 16) < from_half(b >> 16)) * 0xffff0000u;
}
INSTRUCTION u16 cvt_rn_f16_s32(int a) { return to_half(a); }
INSTRUCTION int cvt_rni_s32_f16(u16 a) {
  const double x = from_half(a);
  return x != x ? 0 : __builtin_isinf(x) ? (x > 0 ? 0x7fffffff : -0x7fffffff - 1)
                                         : int(x + 0x1.8p52 - 0x1.8p52);
}

}  // namespace emulated

static emulated::Dimension threadIdx, blockIdx, blockDim, gridDim;

#define __global__
#define __device__
#define __constant__
#define __forceinline__ inline
#define __noinline__ __attribute__((noinline))
#define __launch_bounds__(...)
#define __align__(bytes) __attribute__((aligned(bytes)))
#define __syncthreads() void(emulated::barrier(__LINE__, 0))
#define __syncthreads_or(vote) int(emulated::barrier(__LINE__, (vote) != 0) != 0)
#define __syncthreads_count(vote) emulated::barrier(__LINE__, (vote) != 0)

extern "C" __attribute__((no_builtin)) void* memset(void* to, int value, __SIZE_TYPE__ size) {
  for (__SIZE_TYPE__ i = 0; i < size; ++i) static_cast<char*>(to)[i] = char(value);
  return to;
}

extern "C" __attribute__((no_builtin)) void* memcpy(void* to, const void* from, __SIZE_TYPE__ size) {
  for (__SIZE_TYPE__ i = 0; i < size; ++i) static_cast<char*>(to)[i] = static_cast<const char*>(from)[i];
  return to;
}
#define memcpy __builtin_memcpy

inline float fminf(float a, float b) { return emulated::least(a, b); }
inline float fmaxf(float a, float b) { return emulated::greatest(a, b); }
inline float fabsf(float x) { return __builtin_fabsf(x); }
inline float __fsqrt_rn(float x) { return __builtin_sqrtf(x); }
inline float __fmaf_rn(float a, float b, float c) { return __builtin_fmaf(a, b, c); }
inline int __popc(unsigned x) { return __builtin_popcount(x); }
inline int __clz(unsigned x) { return x ? __builtin_clz(x) : 32; }
inline int __ffs(unsigned x) { return x ? __builtin_ctz(x) + 1 : 0; }

// Only one thread runs at a time.
#define ATOMIC(name, result)                                \
  template <class T, class U> inline T name(T* at, U given) { \
    const T old = *at, value = T(given);                    \
    *at = result;                                           \
    return old;                                             \
  }
ATOMIC(atomicAdd, old + value)
ATOMIC(atomicOr, old | value)
ATOMIC(atomicAnd, old & value)
ATOMIC(atomicXor, old ^ value)
ATOMIC(atomicMin, value < old ? value : old)
ATOMIC(atomicMax, value > old ? value : old)
