// The team on a CPU: one thread runs a phase's items in turn, and the lanes hold the frames.
#pragma once
#include "kernelkit/arrays.hpp"
#include "kernelkit/cpu/shuffle.hpp"

namespace kk {

struct Team {
  int frames;  // fewer than kGroupFrames in the last group

  // One phase. No item may read or write what another item of the phase writes.
  template <class Body> void each(int count, Body&& body) const {
    for (int item = 0; item < count; ++item) body(item);
  }

  template <int Count, class Body> void each(Body&& body) const {
    // Unrolled, a decoder's iteration overflows the cache of decoded instructions.
    KK_NO_UNROLL
    for (int item = 0; item < Count; ++item) body(item);
  }

  // The sum over all lanes of body(item), which are Words.
  template <class Body> u32 sum(int count, Body&& body) const {
    Words total{};
    each(count, [&](int item) { total += body(item); });
    return __builtin_reduce_add(total);
  }

  // rows[frame][0] = value, for the chosen frames.
  template <class T> void mark(Frames chosen, Rows<T> rows, T value) const {
    for (; chosen; chosen &= chosen - 1) rows[__builtin_ctzll(chosen)][0] = value;
  }

  // The functions below are for layouts with one frame in each lane.

  // The frames in which body(item) is negative for some item.
  template <class Body> Frames any_negative(int count, Body&& body) const {
    decltype(sign_bits(body(0))) seen{};
    each(count, [&](int item) { seen |= sign_bits(body(item)); });
    return negative_lanes(seen);
  }

  // One phase that calls sink(position, L) for each position under `count`. read(frame, position)
  // gives kWordLanes values of one frame, and may be asked for up to 63 positions past the end.
  template <class L, class Read, class Sink>
  void each_position(int count, Read&& read, Sink&& sink) const {
    constexpr int kSide = kWidth<L>;
    for (int start = 0; start < count; start += kSide) {
      L square[kSide];
      for (int frame = 0; frame < kSide; ++frame) {
        square[frame] = read_lanes<L>(frame < frames ? frame : 0, start, read);
      }
      transpose(square);
      const int left = count - start;
      for (int i = 0; i < (left < kSide ? left : kSide); ++i) sink(start + i, square[i]);
    }
  }

  // One phase that sets rows[frame][position] from body(position), for the chosen frames.
  // Rows are filled with zeros up to a multiple of kWordLanes.
  template <class T, class Body>
  void write_rows(Frames chosen, Rows<T> rows, int count, Body&& body) const {
    using L = decltype(body(0));
    constexpr int kSquares = kWidth<L> / kWordLanes;
    for (int start = 0; start < count; start += kWordLanes) {
      Lanes<T> squares[kSquares][kWordLanes];
      for (int i = 0; i < kWordLanes; ++i) {
        const auto values = start + i < count ? convert<T>(body(start + i)) : Like<T, L>{};
        unrolled<kSquares>([&](auto part) {
          squares[part][i] = load<Lanes<T>>(reinterpret_cast<const T*>(&values) + part * kWordLanes);
        });
      }
      for (int part = 0; part < kSquares; ++part) transpose(squares[part]);
      for (Frames left = chosen; left; left &= left - 1) {
        const int frame = __builtin_ctzll(left);
        store(rows[frame] + start, squares[frame / kWordLanes][frame % kWordLanes]);
      }
    }
  }

  // Consecutive values of one frame, narrowed to fill the lanes of L.
  template <class L, class Read> static L read_lanes(int frame, int position, Read&& read) {
    using Part = decltype(read(frame, position));
    Part parts[kWidth<L> / kWordLanes];
    unrolled<kWidth<L> / kWordLanes>(
        [&](auto part) { parts[part] = read(frame, position + part * kWordLanes); });
    return narrow<L>(parts);
  }
};

// Bit i is the sign of values[i], for i < 32. Up to 64 values may be read.
template <class T> inline u32 sign_word(const T* values) {
  using L = Lanes<T>;
  u64 word = 0;
  unrolled<ceil_div(32, kWidth<L>)>([&](auto part) {
    word |= negative_lanes(load<L>(values + part * kWidth<L>)) << part * kWidth<L>;
  });
  return u32(word);
}

}  // namespace kk
