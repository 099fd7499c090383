// Moving values between the lanes of a CPU vector.
#pragma once
#include "kernelkit/lanes.hpp"

namespace kk {

using Bytes = Lanes<i8>;

// Byte i is byte index[i] of the kByteReach bytes of x among which i lies.
inline Bytes shuffle_bytes(Bytes x, Bytes index) {
  using Raw = char __attribute__((vector_size(kVectorBytes)));
#if defined(__AVX512VBMI__)
  return Bytes(__builtin_ia32_permvarqi512(Raw(x), Raw(index)));
#elif defined(__AVX512BW__)
  return Bytes(__builtin_ia32_pshufb512(Raw(x), Raw(index)));
#elif defined(__AVX2__)
  return Bytes(__builtin_ia32_pshufb256(Raw(x), Raw(index)));
#elif defined(__SSSE3__)
  return Bytes(__builtin_ia32_pshufb128(Raw(x), Raw(index)));
#elif defined(__aarch64__)
  Bytes picked;
  asm("tbl %0.16b, {%1.16b}, %2.16b" : "=w"(picked) : "w"(x), "w"(index));
  return picked;
#else
  return __builtin_shufflevector(x, index);
#endif
}

// The lanes among which one instruction can permute. `layout.py` has the same rule.
template <class L>
constexpr int kReach = sizeof(Element<L>) == 4 ? kWidth<L> : kByteReach / sizeof(Element<L>);

// A permutation of the lanes within each reach, in the form that the instruction takes.
template <class L> struct Permutation {
  static constexpr int kSize = sizeof(Element<L>);
  static constexpr bool kByWords = kSize == 4 && kVectorBytes > 16;
  alignas(kVectorBytes) i8 index[kVectorBytes] = {};

  constexpr void set(int lane, int source) {
    for (int byte = 0; byte < (kByWords ? 1 : kSize); ++byte) {
      index[lane * kSize + byte] = kByWords ? source : (source * kSize + byte) % kByteReach;
    }
  }

  L operator()(L x) const {
    using Raw [[maybe_unused]] = int __attribute__((vector_size(kVectorBytes)));
#if defined(__AVX512F__)
    if constexpr (kByWords) return L(__builtin_ia32_permvarsi512(Raw(x), load<Raw>(index)));
#elif defined(__AVX2__)
    if constexpr (kByWords) return L(__builtin_ia32_permvarsi256(Raw(x), load<Raw>(index)));
#endif
    return bit_cast<L>(shuffle_bytes(bit_cast<Bytes>(x), load<Bytes>(index)));
  }
};

// A vector of N lanes whose lane i is lane Source(i) of a followed by b.
template <int (*Source)(int), class L, int... I>
inline auto pick(L a, L b, Sequence<I...>) {
  return __builtin_shufflevector(a, b, Source(I)...);
}
template <int N, int (*Source)(int), class L> inline auto pick(L a, L b) {
  return pick<Source>(a, b, indices<N>());
}

constexpr int unpacked_quarter(int lane) { return lane % 2 * 4 + lane / 2; }
constexpr int unpacked_half(int lane) { return lane % 2 * 2 + lane / 2; }

// The lanes of all parts, in a type that holds their values.
template <class L, class Part, int Count> inline L narrow(const Part (&parts)[Count]) {
#if defined(__AVX2__) && !defined(__AVX512F__)
  // Packing works within each half of a vector, so one permutation follows.
  const auto pair = [&](auto first) { return __builtin_ia32_packssdw256(parts[first], parts[first + 1]); };
  if constexpr (Count == 2) {
    const auto packed = bit_cast<Lanes<u64>>(pair(0));
    return bit_cast<L>(pick<4, unpacked_half>(packed, packed));
  } else if constexpr (Count == 4) {
    const auto packed = bit_cast<Words>(__builtin_ia32_packsswb256(pair(0), pair(2)));
    return bit_cast<L>(pick<8, unpacked_quarter>(packed, packed));
  }
#endif
  return convert<Element<L>>(load<Like<Element<Part>, L>>(parts));
}

template <int Width, int Half> constexpr int zip_source(int lane) {
  return lane % 2 * Width + Half * Width / 2 + lane / 2;
}

// Transposes a square of kWidth<L> vectors.
template <class L> inline void transpose(L (&square)[kWidth<L>]) {
  constexpr int kSide = kWidth<L>;
  unrolled<__builtin_ctz(kSide)>([&](auto) {
    L zipped[kSide];
    unrolled<kSide / 2>([&](auto i) {
      zipped[2 * i] = pick<kSide, zip_source<kSide, 0>>(square[i], square[i + kSide / 2]);
      zipped[2 * i + 1] = pick<kSide, zip_source<kSide, 1>>(square[i], square[i + kSide / 2]);
    });
    unrolled<kSide>([&](auto i) { square[i] = zipped[i]; });
  });
}

}  // namespace kk
