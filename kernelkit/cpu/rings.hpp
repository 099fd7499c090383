// Columns of Z values for each frame, read and written at a cyclic shift.
//
// Value t of a column lies in vector t % kItems, in lane t / kItems of its frame's run of kRingRows
// lanes. A shift then picks another vector and turns each run: one aligned access and one permute.
#pragma once
#include "kernelkit/cpu/choice.hpp"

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
    return turn<true>(vector_at(column, shift, item), shift, held, item);
  }

  void put(int column, int shift, int item, L x, int held = 0) const {
    vector_at(column, shift, item) = turn<false>(x, shift, held, item);
  }

  // The same at Ring[block] and Shift[block], where the block is no constant. Places and turns
  // come from a table, as working them out would take longer than a decoder's own arithmetic.
  template <const auto& Ring, const auto& Shift> L get_block(int block, int item) const {
    if constexpr (!kRouted<Ring>) return get(Ring[block], Z > 1 ? Shift[block] : 0, item);
    else return turn_by(at(route<Ring, Shift>(block, item)), route<Ring, Shift>(block, item).there);
  }

  template <const auto& Ring, const auto& Shift> void put_block(int block, int item, L x) const {
    if constexpr (!kRouted<Ring>) put(Ring[block], Z > 1 ? Shift[block] : 0, item, x);
    else at(route<Ring, Shift>(block, item)) = turn_by(opaque(x), route<Ring, Shift>(block, item).back);
  }

  // One phase over `count` rings, which calls body(ring, items). items(work) calls work(item) for
  // those items of the ring that are the caller's.
  template <class Body> static void each_of(const Team& team, int count, Body&& body) {
    KK_NO_UNROLL
    for (int ring = 0; ring < count; ++ring) body(ring, [&](auto&& work) { team.each<kItems>(work); });
  }

  // Those of the item's rows t for which bit t % 16 of Sets[set][t / 16] is set.
  template <const auto& Sets> static SomeRows rows_in(int set, int item) {
    static constexpr LaneSets<Sets> kLanes{};
    return {kLanes.of[set][item]};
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

  // The frames in which body(item) is negative for some row.
  template <class Body> Frames any_negative(const Team& team, Body&& body) const {
    decltype(sign_bits(L{})) seen{};
    team.each<kItems>([&](int item) { seen |= sign_bits(body(item)); });
    return negative_frames(team, seen);
  }

  // The same for a value that the caller has gathered over its items.
  template <class V> static Frames negative_frames(const Team&, V seen) {
    const u64 lanes = negative_lanes(seen);
    if constexpr (kRingRows == 1) return lanes;
    Frames frames = 0;
    unrolled<kGroupFrames>([&](auto frame) {
      frames |= Frames((lanes & first_frames(kRingRows) << first_lane(frame)) != 0) << frame;
    });
    return frames;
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

  static constexpr int first_lane(int frame) {
    return frame / kRunsInReach * kReach<L> + frame % kRunsInReach * kRingRows;
  }

  static constexpr int slot_of(u32 shift, int item) {
    const int slot = item + shift % kItems;
    return slot < kItems ? slot : slot - kItems;
  }

  // By how many lanes access at a shift turns the vector in a slot.
  static constexpr int turned(u32 shift, int slot) { return shift / kItems + (slot < int(shift % kItems)); }

  template <const auto& Sets> struct LaneSets {
    static constexpr int kCount = sizeof Sets / sizeof Sets[0];
    u64 of[kCount][kItems] = {};

    constexpr LaneSets() {
      u64 runs = 0;
      for (int frame = 0; frame < kGroupFrames; ++frame) runs |= 1ull << first_lane(frame);
      for (int set = 0; set < kCount; ++set) {
        for (int t = 0; t < Z; ++t) {
          if (Sets[set][t / 16] >> t % 16 & 1) of[set][t % kItems] |= runs << t / kItems;
        }
      }
    }
  };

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

  static const Permutation<L>* turns() {
    static constexpr Turns kTurns{};
    return kTurns.by;
  }

  // Byte offsets for an item plus a part of a shift. Loading them takes fewer instructions than
  // working them out, and a decoder's loop is short of room for instructions.
  struct Wraps {
    i64 slot[2 * kItems] = {}, past[2 * kItems] = {};

    constexpr Wraps() {
      for (int i = 0; i < 2 * kItems; ++i) slot[i] = i % kItems * sizeof(L), past[i] = i / kItems * sizeof(L);
    }
  };
  static constexpr Wraps kWraps{};

  L& vector_at(int column, u32 shift, int item) const {
    const i64 offset = shift % kItems ? kWraps.slot[item + shift % kItems] : item * i64(sizeof(L));
    return *reinterpret_cast<L*>(reinterpret_cast<char*>(&vectors[column * kItems]) + offset);
  }

  // Turns an item's vector from the shift at which it is held to that of its rows, or else back.
  template <bool ToRows> static L turn(L x, int shift, int held, int item) {
    const u32 apart = shift < held ? shift - held + Z : shift - held;
    if (kRingRows == 1 || (__builtin_constant_p(apart) && apart == 0)) return x;
    const i64 past = apart % kItems ? kWraps.past[item + apart % kItems] : 0;
    const i64 bytes = apart / kItems * sizeof(L) + past;
    return turn_by(opaque(x), ToRows ? bytes : kRingRows * sizeof(L) - bytes);
  }

  // A longer table would take too long to compile.
  template <const auto& Ring> static constexpr bool kRouted = Z > 1 && sizeof Ring / sizeof Ring[0] * kItems <= 1 << 16;

  // In bytes, from the first vector and from the first turn.
  struct Route {
    u32 place;
    u16 there, back;
  };

  template <const auto& Ring, const auto& Shift> struct Routes {
    static constexpr int kCount = sizeof Ring / sizeof Ring[0];
    Route of[kCount * kItems] = {};

    constexpr Routes() {
      for (int i = 0; i < kCount * kItems; ++i) {
        const int shift = Shift[i / kItems], slot = slot_of(shift, i % kItems), amount = turned(shift, slot);
        const u32 place = (Ring[i / kItems] * kItems + slot) * sizeof(L);
        of[i] = {place, u16(amount * sizeof(L)), u16((kRingRows - amount) * sizeof(L))};
      }
    }
  };

  template <const auto& Ring, const auto& Shift> static const Route& route(int block, int item) {
    static constexpr Routes<Ring, Shift> kRoutes{};
    return kRoutes.of[i64(block) * kItems + item];
  }

  L& at(const Route& route) const { return *reinterpret_cast<L*>(reinterpret_cast<char*>(vectors.data) + route.place); }

  static L turn_by(L x, i64 bytes) {
    const auto& by = *reinterpret_cast<const Permutation<L>*>(reinterpret_cast<const char*>(turns()) + bytes);
    return kRingRows == 1 ? x : opaque(by(x));
  }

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
