// Columns of Z values for each frame, read and written at a cyclic shift. A shift picks another
// vector of `ring_store.hpp` and turns each run of lanes: one aligned access and one permute.
#pragma once
#include "kernelkit/cpu/choice.hpp"
#include "kernelkit/cpu/ring_store.hpp"

namespace kk {

template <class L, int Z, int Columns> struct Rings : RingStore<L, Z, Columns> {
  using Store = RingStore<L, Z, Columns>;
  using Store::first_lane, Store::kItems, Store::vectors;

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

 private:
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
};

}  // namespace kk
