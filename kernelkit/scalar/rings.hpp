// Columns of Z values, read and written at a cyclic shift. An item is one row.
#pragma once
#include "kernelkit/scalar/choice.hpp"

namespace kk {

template <class L, int Z, int Columns> struct Rings {
  static constexpr int kItems = Z;

  Shared<L> vectors;

  L get(int column, int shift, int item, int = 0) const { return vectors[column * Z + (item + shift) % Z]; }
  void put(int column, int shift, int item, L x, int = 0) const { vectors[column * Z + (item + shift) % Z] = x; }

  // The same at Ring[block] and Shift[block].
  template <const auto& Ring, const auto& Shift> L get_block(int block, int item) const {
    return get(Ring[block], Z > 1 ? Shift[block] : 0, item);
  }

  template <const auto& Ring, const auto& Shift> void put_block(int block, int item, L x) const {
    put(Ring[block], Z > 1 ? Shift[block] : 0, item, x);
  }

  template <class Body> static void each_of(const Team& team, int count, Body&& body) {
    team.each(count, [&](int ring) { body(ring, [&](auto&& work) { team.each(Z, work); }); });
  }

  template <const auto& Sets> static SomeRows rows_in(int set, int item) {
    return {(Sets[set][item / 16] >> item % 16 & 1) != 0};
  }

  template <class Read> void fill(const Team& team, Read&& read) const {
    team.each_position<L>(Columns * Z, read, [&](int position, L x) { vectors[position] = x; });
  }

  template <class Body> Frames any_negative(const Team& team, Body&& body) const {
    return team.any_negative(kItems, body);
  }

  static Frames negative_frames(const Team&, L seen) { return negative_lanes(seen); }

  template <int Count, class Order> void write_signs(const Team& team, Frames chosen, Rows<u32> rows) const {
    team.write_rows(chosen, rows, ceil_div(Count, 32), [&](int word) {
      u32 signs = 0;
      for (int bit = 0; bit < min(32, Count - 32 * word); ++bit) {
        signs |= negative_lanes(vectors[Order::at(32 * word + bit)]) << bit;
      }
      return signs;
    });
  }

  template <class Order, class Out> void write_values(const Team& team, Frames chosen, Rows<Out> rows) const {
    team.write_rows(chosen, rows, Columns * Z, [&](int position) { return vectors[Order::at(position)]; });
  }
};

}  // namespace kk
