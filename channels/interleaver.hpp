// Between a frame's bits and its symbols, kWordLanes symbols at a time. Bit j of a label is the
// symbol's bit j. `interleaver.py` is the NumPy twin.
#include "kernelkit/target/zip.hpp"

template <class T, class L> inline T& lane_at(L& x, int lane) { return reinterpret_cast<T*>(&x)[lane]; }

// The position in the frame. From kSentBits on, it is padding.
inline int place(int symbol, int bit) {
  if constexpr (kTabled) return kPlace[symbol][bit];
  else return kByColumns ? bit * kSymbols + symbol : symbol * kSymbolBits + bit;
}

// The bits from `position` on, as far as the frame goes.
inline u32 window(const u32* sent, u32 position) {
  const u32 word = position / 32;
  return kk::funnel(sent[word], sent[word + (word < (kSentBits - 1) / 32)], position % 32);
}

inline bool without_padding(int first) { return first + kk::kWordLanes <= kWholeSymbols; }

inline kk::Words labels(const u32* sent, int first, kk::Words padding) {
  using namespace kk;
  const Words lanes = iota<Words>();
  Words label{};
  if (!without_padding(first)) {
    label = padding;
    KK_NO_UNROLL for (int i = 0; i < kWordLanes * kSymbolBits; ++i) {
      const int lane = i / kSymbolBits, bit = i % kSymbolBits;
      const int position = first + lane < kSymbols ? place(first + lane, bit) : kSentBits;
      if (position >= kSentBits) continue;
      u32& word = lane_at<u32>(label, lane);
      word = (word & ~(1u << bit)) | (sent[position / 32] >> position % 32 & 1) << bit;
    }
  } else if constexpr (kTabled) {
    for (int lane = 0; lane < kWordLanes; ++lane) {
      u32 word = 0;
      unrolled<kSymbolBits>([&](auto bit) {
        const u32 position = place(first + lane, bit);
        word |= (sent[position / 32] >> position % 32 & 1) << bit;
      });
      lane_at<u32>(label, lane) = word;
    }
  } else if constexpr (kByColumns) {
    unrolled<kSymbolBits>([&](auto bit) {
      label |= (splat<Words>(window(sent, place(first, bit))) >> lanes & 1u) << u32(bit);
    });
  } else {
    constexpr int kPerWindow = 32 / kSymbolBits;
    unrolled<ceil_div(kWordLanes, kPerWindow)>([&](auto part) {
      const Words bits = splat<Words>(window(sent, place(first + part * kPerWindow, 0)));
      label = lanes >= u32(part * kPerWindow) ? bits : label;
    });
    label >>= lanes % u32(kPerWindow) * u32(kSymbolBits);
  }
  return label;
}

inline void put(float* soft, int first, kk::Floats (&values)[kSymbolBits]) {
  using namespace kk;
  if (!without_padding(first)) {
    unrolled<kSymbolBits>([&](auto bit) {
      Floats plane = values[bit];
      KK_NO_UNROLL for (int lane = 0; lane < kWordLanes && first + lane < kSymbols; ++lane) {
        const int position = place(first + lane, bit);
        if (position < kSentBits) soft[position] = lane_at<float>(plane, lane);
      }
    });
  } else if constexpr (kTabled) {
    for (int lane = 0; lane < kWordLanes; ++lane) {
      unrolled<kSymbolBits>([&](auto bit) { soft[place(first + lane, bit)] = lane_at<float>(values[bit], lane); });
    }
  } else if constexpr (kByColumns) {
    unrolled<kSymbolBits>([&](auto bit) { store(soft + place(first, bit), values[bit]); });
  } else {
    store_zipped(soft + place(first, 0), values);
  }
}
