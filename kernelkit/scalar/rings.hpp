// Columns of Z values, read and written at a cyclic shift. An item is one row.
#pragma once
#include "kernelkit/scalar/team.hpp"

namespace kk {

template <class L, int Z, int Columns> struct Rings {
  static constexpr int kItems = Z;

  Shared<L> vectors;

  L get(int column, int shift, int item, int = 0) const { return vectors[column * Z + (item + shift) % Z]; }
  void put(int column, int shift, int item, L x, int = 0) const { vectors[column * Z + (item + shift) % Z] = x; }

  template <class Read> void fill(const Team& team, Read&& read) const {
    team.each_position<L>(Columns * Z, read, [&](int position, L x) { vectors[position] = x; });
  }

  template <class Body> Frames any_negative(const Team& team, Body&& body) const {
    return team.any_negative(kItems, body);
  }

  template <int Count> void write_signs(const Team& team, Frames chosen, Rows<u32> rows) const {
    team.write_rows(chosen, rows, ceil_div(Count, 32), [&](int word) {
      u32 signs = 0;
      for (int bit = 0; bit < min(32, Count - 32 * word); ++bit) {
        signs |= negative_lanes(vectors[32 * word + bit]) << bit;
      }
      return signs;
    });
  }

  template <class Out> void write_values(const Team& team, Frames chosen, Rows<Out> rows) const {
    team.write_rows(chosen, rows, Columns * Z, [&](int position) { return vectors[position]; });
  }
};

}  // namespace kk
