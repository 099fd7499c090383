// Loads a group of frames, iterates, and writes each frame out when it stops.
#include "fec/quantizer.hpp"

// The frames in which a row of the layers [First, First + Count) is not satisfied.
template <int First, int Count> inline kk::Frames odd_rows(const kk::Team& team, const Columns& app) {
  return app.any_negative(team, [&](int item) {
    Lane odd{};
    kk::unrolled<Count, First>([&](auto index) {
      odd = kk::either_sign(odd, Layer<index>::parity(app, item));
    });
    return odd;
  });
}

// The first layers were updated longest ago, and mostly tell alone that all frames must go on.
inline kk::Frames unsatisfied(const kk::Team& team, const Columns& app, kk::Frames running) {
  constexpr int kEarly = kLayers < 2 ? kLayers : 2;
  const kk::Frames failing = odd_rows<0, kEarly>(team, app) & running;
  if (failing == running) return running;
  return (failing | odd_rows<kEarly, kLayers - kEarly>(team, app)) & running;
}

inline void run(const kk::Team& team, State& state, const Args& args) {
  const Columns app{state.app};
  app.fill(team, [&](int frame, int position) {
    return quantize(kk::load<kk::Floats>(args.soft[frame] + position), args.inverse_step);
  });
  team.each<Columns::kItems>([&](int item) {
    kk::unrolled<kFirstEdge[kLayers]>([&](auto edge) { state.messages(edge, item) = Lane{}; });
  });
  start(team, state);
  Probe probe{team, args};
  probe_columns(team, probe, kChannelSignal, app);

  kk::Frames running = kk::first_frames(team.frames);
  kk::Frames odd_in_pass = ~kk::Frames{};
  for (int halves = 0;; halves += 2) {
    if constexpr (kk::kProbeCounts) {
      app.write_signs<kMessageBits>(team, running, args.bits);
      probe.decided(running, halves);
    }
    kk::Frames going_on = halves < args.half_iteration_limit ? running & odd_in_pass : 0;
    if (kSyndromeStop && halves > 0 && going_on) going_on = unsatisfied(team, app, running);
    if (const kk::Frames stopped = running & ~going_on) {
      app.write_signs<kMessageBits>(team, stopped, args.bits);
      if (args.posterior) app.write_values(team, stopped, args.posterior);
      team.mark(stopped, args.half_iterations, halves);
    }
    running = going_on;
    if (!running) return probe.finish();
    probe.step(running, halves);
    odd_in_pass = iterate(team, state, probe);
  }
}
