// Loads a group of frames, iterates, and writes each frame out when it stops.
#include "fec/_ldpc/positions.hpp"
#include "fec/accepted.hpp"

inline void run(const kk::Team& team, State& state, const Args& args) {
  const Columns app{state.app};
  app.fill(team, [&](int frame, int position) { return channel_values(args, frame, position); });
  Schedule schedule(team, state);
  Probe probe{team, args};
  probe_columns(team, probe, kChannelSignal, app);

  kk::Frames running = kk::first_frames(team.frames);
  kk::Frames odd_in_pass = ~kk::Frames{};
  for (int halves = 0;; halves += 2) {
    if constexpr (kk::kProbeCounts) {
      app.write_signs<kMessageBits, Information>(team, running, args.bits);
      probe.decided(running, halves);
    }
    kk::Frames going_on = halves < args.half_iteration_limit ? running & odd_in_pass : 0;
    kk::Frames failing = running;
    if (kTestsWord && halves > 0 && (going_on || kFallibleStop)) {
      failing = rejected(team, state, running);
      if (going_on) going_on = failing;
    }
    if (const kk::Frames stopped = running & ~going_on) {
      app.write_signs<kMessageBits, Information>(team, stopped, args.bits);
      if (args.posterior) app.write_values<WordOrder>(team, stopped, args.posterior);
      team.mark(stopped, args.half_iterations, halves);
      report_accepted<kFallibleStop>(team, args, stopped, failing);
    }
    running = going_on;
    if (!running) break;
    probe.step(running, halves);
    odd_in_pass = schedule.iterate(team, state, probe, running);
  }
  schedule.finish(team, state, args);
  probe.finish();
}
