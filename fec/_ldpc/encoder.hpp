// Encodes 32 frames at once, for any matrix. A slice is a word that holds one position of each frame.
// The parity bits are found with a gap of zeros. The rows that then fail give the true gap, with
// which the parity bits are found again.
#include "fec/crc.hpp"
#include "kernelkit/slices.hpp"

constexpr int kFirstGap = kZero + 1 + kCrcBits;
constexpr int kGapWords = kk::ceil_div(kGap, 32);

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

// The gap is a dense matrix times the syndromes. All sums of each 8 of them are tabled first.
inline void solve_gap(const kk::Team& team, u32* slices) {
  const u32* const syndromes = slices + kFirstSum[kFirstSyndromePhase];
  u32* const tables = slices + kFirstSum[kPhases];
  team.each(4 * kGapWords, [&](int byte) {
    u32* const table = tables + 256 * byte;
    table[0] = 0;
    for (int bit = 0; bit < 8 && 8 * byte + bit < kGap; ++bit) {
      const u32 syndrome = syndromes[8 * byte + bit];
      for (int lower = 0; lower < 1 << bit; ++lower) table[(1 << bit) + lower] = table[lower] ^ syndrome;
    }
  });
  team.each(kGap, [&](int bit) {
    u32 sum = 0;
    KK_NO_UNROLL
    for (int word = 0; word < kGapWords; ++word) {
      const u32 chosen = kInverse[bit * kGapWords + word];
      kk::unrolled<4>([&](auto byte) { sum ^= tables[256 * (4 * word + byte) + (chosen >> 8 * byte & 255)]; });
    }
    slices[kFirstGap + bit] = sum;
  });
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
