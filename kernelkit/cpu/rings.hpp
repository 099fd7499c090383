// Columns of Z values for each frame, read and written at a cyclic shift.
//
// Value t of a column lies in vector t % kItems, in lane t / kItems of its frame's run of kRingRows
// lanes. A shift then picks another vector and turns each run: one aligned access and one permute.
#pragma once
#include "kernelkit/cpu/team.hpp"

namespace kk {

template <class L, int Z, int Columns> struct Rings {
  using T = Element<L>;
  static constexpr int kItems = Z / kRingRows;

  Shared<L> vectors;

  // Position (row + shift) % Z of the column, for each row that the item stands for.
  //
  // A column may be held at any shift, and access at that shift needs no turn. `put` leaves it held
  // at `held`, and `get` must be told the same. All other functions take it to be held at 0.
  L get(int column, int shift, int item, int held = 0) const {
    const int slot = slot_of(shift, item);
    return turn(vectors[column * kItems + slot], turned(shift, slot) - turned(held, slot));
  }

  void put(int column, int shift, int item, L x, int held = 0) const {
    const int slot = slot_of(shift, item);
    vectors[column * kItems + slot] = turn(x, turned(held, slot) - turned(shift, slot));
  }

  // One phase that fills all columns; read(frame, position) gives kWordLanes values.
  template <class Read> void fill(const Team& team, Read&& read) const {
    if (team.frames * kRingRows < kWidth<L>) {
      for (int i = 0; i < Columns * kItems; ++i) vectors[i] = L{};
    }
    for (int frame = 0; frame < team.frames; ++frame) {
      for (int position = 0; position < Columns * Z; position += kWidth<L>) {
        store(&line()[position], Team::read_lanes<L>(frame, position, read));
      }
#pragma clang loop unroll(disable)
      for (int column = 0; column < Columns; ++column) deal(column, first_lane(frame));
    }
  }

  // The frames in which body(item) is negative for some row.
  template <class Body> Frames any_negative(const Team& team, Body&& body) const {
    decltype(sign_bits(L{})) seen{};
    team.each<kItems>([&](int item) { seen |= sign_bits(body(item)); });
    const u64 lanes = negative_lanes(seen);
    if constexpr (kRingRows == 1) return lanes;
    Frames frames = 0;
    unrolled<kGroupFrames>([&](auto frame) {
      frames |= Frames((lanes & first_frames(kRingRows) << first_lane(frame)) != 0) << frame;
    });
    return frames;
  }

  // Packs the signs of the first Count positions of the chosen frames.
  template <int Count> void write_signs(const Team&, Frames chosen, Rows<u32> rows) const {
    for (; chosen; chosen &= chosen - 1) {
      const int frame = __builtin_ctzll(chosen);
      collect(ceil_div(Count, Z), frame);
      for (int word = 0; word < ceil_div(Count, 32); ++word) {
        rows[frame][word] = sign_word(&line()[32 * word]) & low_bits(Count - 32 * word);
      }
    }
  }

  template <class Out> void write_values(const Team&, Frames chosen, Rows<Out> rows) const {
    for (; chosen; chosen &= chosen - 1) {
      const int frame = __builtin_ctzll(chosen);
      collect(Columns, frame);
      for (int position = 0; position < Columns * Z; ++position) {
        rows[frame][position] = line()[position];
      }
    }
  }

 private:
  static constexpr int power_of_two(int least) { return least <= 2 ? 2 : 2 * power_of_two((least + 1) / 2); }
  static constexpr int kRun = power_of_two(kRingRows);
  static constexpr int kRunsInReach = kReach<L> / kRingRows;
  using Column = Vector<T, power_of_two(Z)>;

  // One frame in natural order. It follows the vectors, and is padded for whole-vector access.
  T* line() const { return reinterpret_cast<T*>(&vectors[Columns * kItems]); }

  static constexpr int first_lane(int frame) {
    return frame / kRunsInReach * kReach<L> + frame % kRunsInReach * kRingRows;
  }

  static int slot_of(u32 shift, int item) {
    const int slot = item + shift % kItems;
    return slot < kItems ? slot : slot - kItems;
  }

  // By how many lanes access at a shift turns the vector in a slot.
  static int turned(u32 shift, int slot) { return shift / kItems + (slot < int(shift % kItems)); }

  struct Turns {
    Permutation<L> by[kRingRows + 1];

    constexpr Turns() {
      for (int amount = 0; amount <= kRingRows; ++amount) {
        for (int lane = 0; lane < kWidth<L>; ++lane) by[amount].set(lane, lane);
        for (int frame = 0; frame < kGroupFrames; ++frame) {
          for (int i = 0; i < kRingRows; ++i) {
            by[amount].set(first_lane(frame) + i, first_lane(frame) + (i + amount) % kRingRows);
          }
        }
      }
    }
  };

  static L turn(L x, int amount) {
    static constexpr Turns kTurns{};
    if (kRingRows == 1 || (__builtin_constant_p(amount) && amount % kRingRows == 0)) return x;
    return opaque(kTurns.by[amount < 0 ? amount + kRingRows : amount](opaque(x)));
  }

  T* run(int column, int item, int lane) const {
    return reinterpret_cast<T*>(&vectors[column * kItems + item]) + lane;
  }

  template <int Item> static constexpr int dealt(int i) { return i < kRingRows ? Item + i * kItems : -1; }
  static constexpr int collected(int t) { return t < Z ? t % kItems * kRingRows + t / kItems : -1; }

  // From the line to the vectors.
  void deal(int column, int lane) const {
    if constexpr (kRingRows == 1) {
      for (int item = 0; item < kItems; ++item) *run(column, item, lane) = line()[column * Z + item];
    } else {
      const Column natural = load<Column>(&line()[column * Z]);
      unrolled<kItems>([&](auto item) {
        const auto values = pick<kRun, dealt<item>>(natural, natural);
        __builtin_memcpy(run(column, item, lane), &values, kRingRows * sizeof(T));
      });
    }
  }

  // From the vectors to the line.
  void collect(int columns, int frame) const {
    const int lane = first_lane(frame);
#pragma clang loop unroll(disable)
    for (int column = 0; column < columns; ++column) {
      if constexpr (kRingRows == 1) {
        for (int item = 0; item < kItems; ++item) line()[column * Z + item] = *run(column, item, lane);
      } else {
        Column runs;
        unrolled<kItems>([&](auto item) {
          T* to = reinterpret_cast<T*>(&runs) + item * kRingRows;
          __builtin_memcpy(to, run(column, item, lane), kRingRows * sizeof(T));
        });
        const Column natural = pick<kWidth<Column>, collected>(runs, runs);
        __builtin_memcpy(&line()[column * Z], &natural, Z * sizeof(T));
      }
    }
  }
};

}  // namespace kk
