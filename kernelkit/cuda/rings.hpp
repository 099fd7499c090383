// Columns of Z values for each frame, read and written at a cyclic shift. An item is one row, so
// the threads of a warp touch neighbouring words.
#pragma once
#include "kernelkit/cuda/choice.hpp"

namespace kk {

template <class L, int Z, int Columns> struct Rings {
  static constexpr int kItems = Z;

  Shared<L> vectors;

  // Position (item + shift) % Z of the column. Only a CPU needs the last argument.
  L get(int column, int shift, int item, int = 0) const { return at(column, shift, item); }
  void put(int column, int shift, int item, L x, int = 0) const { at(column, shift, item) = x; }

  // The same at Ring[block] and Shift[block].
  template <const auto& Ring, const auto& Shift> L get_block(int block, int item) const {
    return get(Ring[block], Z > 1 ? Shift[block] : 0, item);
  }

  template <const auto& Ring, const auto& Shift> void put_block(int block, int item, L x) const {
    put(Ring[block], Z > 1 ? Shift[block] : 0, item, x);
  }

  // One phase over `count` rings, which calls body(ring, items). items(work) calls work(item) for
  // those items of the ring that are the caller's.
  template <class Body> static void each_of(const Team& team, int count, Body&& body) {
    KK_NO_UNROLL
    for (u32 i = worker(); i < u32(count * Z); i += kWorkers) {
      body(int(i / Z), [&](auto&& work) { work(int(i % Z)); });
    }
    __syncthreads();
  }

  // Those of the item's rows t for which bit t % 16 of Sets[set][t / 16] is set.
  template <const auto& Sets> static SomeRows rows_in(int set, int item) {
    return {(Sets[set][item / 16] >> item % 16 & 1) != 0};
  }

  // One phase that fills all columns; read(frame, position) gives one value.
  template <class Read> void fill(const Team& team, Read&& read) const {
    team.each_position<L>(Columns * Z, read, [&](int position, L x) { vectors[position] = x; });
  }

  // The frames in which body(item) is negative for some row.
  template <class Body> Frames any_negative(const Team& team, Body&& body) const {
    if constexpr (kItems == kWorkers) {
      return negative_frames(team, body(worker()));
    } else {
      return team.any_negative(kItems, body);
    }
  }

  // The same for a value that each thread has gathered over its items.
  static Frames negative_frames(const Team& team, L seen) {
    return team.unite(Frames(negative_lanes(seen)) << slice() * kThreadFrames);
  }

  // Packs the signs at the positions Order::at(i), for i < Count, of the chosen frames.
  template <int Count, class Order> void write_signs(const Team& team, Frames chosen, Rows<u32> rows) const {
    team.each(ceil_div(Count, 32), [&](int word) {
      u32 packed[kThreadFrames] = {};
#pragma unroll 4
      for (int i = 0; i < 32; ++i) {
        // Each thread starts at another bit, and so in another memory bank.
        const int bit = (i + word) % 32;
        if (Count % 32 != 0 && 32 * word + bit >= Count) continue;
        const u32 signs = negative_lanes(vectors[Order::at(32 * word + bit)]);
        unrolled<kThreadFrames>([&](auto lane) { packed[lane] |= (signs >> lane & 1) << bit; });
      }
      team.each_own(chosen, [&](int frame, int lane) { rows[frame][word] = packed[lane]; });
    });
  }

  template <class Order, class Out> void write_values(const Team& team, Frames chosen, Rows<Out> rows) const {
    team.write_rows(chosen, rows, Columns * Z, [&](int position) { return vectors[Order::at(position)]; });
  }

 private:
  // The thread chooses between two addresses of its own; the rest is a constant offset.
  L& at(int column, int shift, int item) const {
    L* const straight = &vectors[item];
    L* const base = shift != 0 && item >= Z - shift ? straight - Z * kSlices : straight;
    return base[(column * Z + shift) * kSlices];
  }
};

}  // namespace kk
