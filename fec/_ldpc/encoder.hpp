// Encodes 32 frames at once, for any matrix. A slice is a word that holds one position of each frame.
// The parity bits are found with a gap of zeros. The rows that then fail give the true gap, with
// which the parity bits are found again.
#include "fec/crc.hpp"
#include "kernelkit/slices.hpp"

constexpr int kFirstGap = kZero + 1 + kCrcBits;

inline void run_phases(const kk::Team& team, u32* slices, int first, int end) {
  for (int phase = first; phase < end; ++phase) {
    const int first_sum = kFirstSum[phase], first_term = kFirstTerm[phase], degree = kDegree[phase];
    team.each(kFirstSum[phase + 1] - first_sum, [&](int item) {
      const auto* terms = kTerm + first_term + item * degree;
      u32 sum = 0;
      KK_NO_UNROLL
      for (int j = 0; j < degree; ++j) sum ^= slices[terms[j]];
      slices[first_sum + item] = sum;
    });
  }
}

// Adds a dense matrix times the syndromes to the gap, a strip of its columns at a time. All sums of
// each 8 syndromes of the strip are tabled first.
inline void solve_gap(const kk::Team& team, u32* slices) {
  u32* const tables = slices + kFirstSum[kPhases];
  for (int strip = 0; 32 * kStripWords * strip < kGap; ++strip) {
    team.each(4 * kStripWords, [&](int byte) {
      const int first = 32 * kStripWords * strip + 8 * byte;
      u32* const table = tables + 256 * byte;
      table[0] = 0;
      for (int bit = 0; bit < 8 && first + bit < kGap; ++bit) {
        const u32 syndrome = slices[kFirstSum[kFirstSyndromePhase] + first + bit];
        for (int lower = 0; lower < 1 << bit; ++lower) table[(1 << bit) + lower] = table[lower] ^ syndrome;
      }
    });
    team.each(kGap, [&](int bit) {
      u32 sum = slices[kFirstGap + bit];
      kk::unrolled<4 * kStripWords>([&](auto byte) {
        const u32 chosen = kInverse[(strip * kGap + bit) * kStripWords + byte / 4];
        sum ^= tables[256 * byte + (chosen >> byte % 4 * 8 & 255)];
      });
      slices[kFirstGap + bit] = sum;
    });
  }
}

inline void run(const kk::Team& team, State& state, const Args& args) {
  u32* const slices = reinterpret_cast<u32*>(&state.slices[0]);
  kk::slice_rows(team, args.message, slices);
  team.each(kCrcBits > 0, [&](int) {
    crc_slices<kMessageBits>([&](u32 i) { return slices[i % 32 * (kZero / 32) + i / 32]; },
                             [&](int i, u32 check) { slices[kZero + 1 + i] = check; });
  });
  if constexpr (kGap > 0) {
    team.each(kGap, [&](int bit) { slices[kFirstGap + bit] = 0; });
    run_phases(team, slices, 0, kPhases);
    solve_gap(team, slices);
  }
  run_phases(team, slices, kGap > 0 ? kFirstPivotPhase : 0, kFirstSyndromePhase);
  kk::write_slices(team, args.sent, [&](int position) { return slices[kSent[position]]; });
}
