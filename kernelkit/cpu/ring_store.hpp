// Where the columns of `rings.hpp` lie, and how frames get in and out.
//
// Value t of a column lies in vector t % kItems, in lane t / kItems of its frame's run of kRingRows
// lanes.
#pragma once
#include "kernelkit/cpu/team.hpp"

namespace kk {

template <class L, int Z, int Columns> struct RingStore {
  using T = Element<L>;
  static constexpr int kItems = Z / kRingRows;

  Shared<L> vectors;

  static constexpr int first_lane(int frame) {
    return frame / kRunsInReach * kReach<L> + frame % kRunsInReach * kRingRows;
  }

  // One phase that fills all columns; read(frame, position) gives kWordLanes values.
  template <class Read> void fill(const Team& team, Read&& read) const {
    if constexpr (kRingRows == 1) {
      return team.each_position<L>(Columns * Z, read, [&](int position, L x) { vectors[position] = x; });
    }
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

  // Packs the signs at the positions Order::at(i), for i < Count, of the chosen frames.
  // Order::kNatural tells that at(i) is i.
  template <int Count, class Order> void write_signs(const Team&, Frames chosen, Rows<u32> rows) const {
    if constexpr (kRingRows == 1) return write_lane_signs<Count, Order>(chosen, rows);
    for (; chosen; chosen &= chosen - 1) {
      const int frame = __builtin_ctzll(chosen);
      collect(Order::kNatural ? ceil_div(Count, Z) : Columns, frame);
      for (int word = 0; word < ceil_div(Count, 32); ++word) {
        u32 signs = 0;
        if constexpr (Order::kNatural) signs = sign_word(&line()[32 * word]);
        for (int bit = 0; !Order::kNatural && bit < 32 && 32 * word + bit < Count; ++bit) {
          signs |= u32(reinterpret_cast<const Signs*>(line())[Order::at(32 * word + bit)] < 0) << bit;
        }
        rows[frame][word] = signs & low_bits(Count - 32 * word);
      }
    }
  }

  template <class Order, class Out> void write_values(const Team&, Frames chosen, Rows<Out> rows) const {
    for (; chosen; chosen &= chosen - 1) {
      const int frame = __builtin_ctzll(chosen);
      collect(Columns, frame);
      for (int position = 0; position < Columns * Z; ++position) {
        rows[frame][position] = line()[Order::at(position)];
      }
    }
  }

 private:
  static constexpr int power_of_two(int least) { return least <= 2 ? 2 : 2 * power_of_two((least + 1) / 2); }
  static constexpr int kRun = power_of_two(kRingRows);
  static constexpr int kRunsInReach = kReach<L> / kRingRows;
  using Column = Vector<T, power_of_two(Z)>;
  using Signs = Element<decltype(sign_bits(L{}))>;
  // Shuffles of a longer column take too long to compile.
  static constexpr bool kShuffles = kRingRows > 1 && (Z <= 128 || (Z <= 512 && kItems <= 12));

  // One frame in natural order. It follows the vectors, and is padded for whole-vector access.
  T* line() const { return reinterpret_cast<T*>(&vectors[Columns * kItems]); }

  T* run(int column, int item, int lane) const {
    return reinterpret_cast<T*>(&vectors[column * kItems + item]) + lane;
  }

  template <int Item> static constexpr int dealt(int i) { return i < kRingRows ? Item + i * kItems : -1; }
  static constexpr int collected(int t) { return t < Z ? t % kItems * kRingRows + t / kItems : -1; }

  template <class Body> static void each_row(Body&& body) {
    KK_NO_UNROLL
    for (int item = 0; item < kItems; ++item) {
      for (int row = 0; row < kRingRows; ++row) body(item, row, item + row * kItems);
    }
  }

  // With a frame in each lane, all frames are packed at once.
  template <int Count, class Order> void write_lane_signs(Frames chosen, Rows<u32> rows) const {
    constexpr int kBits = 8 * sizeof(T), kParts = 32 / kBits;
    using Packed = Like<Signs, L>;
    KK_NO_UNROLL
    for (int word = 0; word < ceil_div(Count, 32); ++word) {
      Signs parts[kParts][kWidth<L>];
      unrolled<kParts>([&](auto part) {
        Packed packed{};
        for (int bit = kBits; bit-- > 0;) {
          const int i = 32 * word + part * kBits + bit;
          packed += packed;
          if (i < Count) packed -= bit_cast<Packed>(sign_bits(vectors[Order::at(i)]) < 0);
        }
        store(parts[part], packed);
      });
      for (Frames left = chosen; left; left &= left - 1) {
        const int frame = __builtin_ctzll(left);
        Signs* const to = reinterpret_cast<Signs*>(rows[frame] + word);
        for (int part = 0; part < kParts; ++part) to[part] = parts[part][frame];
      }
    }
  }

  // From the line to the vectors.
  void deal(int column, int lane) const {
    if constexpr (!kShuffles) {
      each_row([&](int item, int row, int t) { run(column, item, lane)[row] = line()[column * Z + t]; });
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
      if constexpr (!kShuffles) {
        each_row([&](int item, int row, int t) { line()[column * Z + t] = run(column, item, lane)[row]; });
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
