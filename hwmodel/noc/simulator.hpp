// The network, cycle by cycle. `model.py` states the same rules; `simulator.py` fills `Run`.
#pragma once
#include "kernelkit/cpu/runtime.hpp"

namespace noc {

constexpr i32 kNone = -1;

struct Run {
  i64 routers, links, nodes, jobs, messages, choices;
  i64 longest_first, deflections, hop_cycles, slots_per_period, cycles_per_period;
  // The network and its routing. Lists of lists are a `first_` array and the joined items.
  const i32 *first_input, *inputs, *first_output, *outputs, *table;
  // The traffic.
  const i32 *job_node, *job_slots, *first_message, *first_job;
  const i32 *offset, *destination, *wakes, *table_of;
  i32* missing;
  // Results, zero at the start.
  i32 *sent, *arrived, *receiver, *hops, *load, *depth, *busy, *start;
  // Work space, zero at the start: by message, by channel, by job and by node.
  i32 *next, *due, *deflected;
  i32 *head, *tail, *coming, *length, *seen, *taken, *order;
  i32* ready;
  i32 *ready_count, *free_slot, *send_slot;
};

class Simulation : Run {
 public:
  explicit Simulation(const Run& run) : Run(run) {}

  // The cycles taken, or kNone if some jobs wait for each other.
  i64 finish() {
    for (i32 channel = 0; channel < way_out(nodes); ++channel) {
      head[channel] = coming[channel] = taken[channel] = kNone;
    }
    for (i32 job = 0; job < jobs; ++job) {
      if (!missing[job]) make_ready(job);
    }
    for (i32 slot = 0; started < jobs || under_way; ++cycle) {
      for (i32 node = 0; node < nodes; ++node) deliver(node);
      if (started < jobs && !under_way && !waiting) return kNone;
      if (cycle == cycle_of(slot)) {
        for (i32 node = 0; node < nodes; ++node) start_job(node, slot);
        ++slot;
      }
      for (i32 channel = 0; channel < way_out(0); ++channel) fill(channel);
      for (i32 router = 0; router < routers; ++router) serve(router);
    }
    return end;
  }

 private:
  i32 cycle = 0, end = 0, started = 0, waiting = 0, under_way = 0;

  i32 way_in(i32 node) const { return links + node; }
  i32 way_out(i32 node) const { return links + nodes + node; }
  i32 cycle_of(i64 slot) const {
    return (slot * cycles_per_period + slots_per_period - 1) / slots_per_period;
  }

  // A channel is one list: the messages in its FIFO, then from `coming` those still on the wire.
  void push(i32 channel, i32 message, i32 arrival) {
    due[message] = arrival;
    next[message] = kNone;
    (head[channel] == kNone ? head[channel] : next[tail[channel]]) = message;
    tail[channel] = message;
    if (coming[channel] == kNone) coming[channel] = message;
    ++load[channel];
  }

  i32 pop(i32 channel) {
    const i32 message = head[channel];
    head[channel] = next[message];
    --length[channel];
    return message;
  }

  void fill(i32 channel) {
    for (i32& message = coming[channel]; message != kNone && due[message] <= cycle;) {
      message = next[message];
      ++length[channel];
    }
    seen[channel] = length[channel];
    if (length[channel] > depth[channel]) depth[channel] = length[channel];
  }

  void deliver(i32 node) {
    for (fill(way_out(node)); length[way_out(node)]; --under_way) {
      const i32 message = pop(way_out(node)), job = wakes[message];
      arrived[message] = cycle;
      receiver[message] = node;
      if (cycle > end) end = cycle;
      if (job != kNone && --missing[job] == 0) make_ready(job);
    }
  }

  // Each node's ready jobs are a binary heap, the lowest index on top.
  void make_ready(i32 job) {
    i32* heap = ready + first_job[job_node[job]];
    i32 place = ready_count[job_node[job]]++;
    for (; place && heap[(place - 1) / 2] > job; place = (place - 1) / 2) {
      heap[place] = heap[(place - 1) / 2];
    }
    heap[place] = job;
    ++waiting;
  }

  i32 take_ready(i32 node) {
    i32* heap = ready + first_job[node];
    const i32 job = heap[0], count = --ready_count[node], last = heap[count];
    i32 place = 0;
    for (i32 child = 1; child < count; place = child, child = 2 * place + 1) {
      child += child + 1 < count && heap[child + 1] < heap[child];
      if (last < heap[child]) break;
      heap[place] = heap[child];
    }
    heap[place] = last;
    --waiting;
    return job;
  }

  void start_job(i32 node, i32 slot) {
    if (slot < free_slot[node] || !ready_count[node]) return;
    const i32 job = take_ready(node);
    ++started;
    start[job] = cycle;
    free_slot[node] = slot + job_slots[job];
    if (cycle_of(free_slot[node]) > end) end = cycle_of(free_slot[node]);
    for (i32 message = first_message[job]; message < first_message[job + 1]; ++message) {
      if (send_slot[node] < slot + offset[message]) send_slot[node] = slot + offset[message];
      sent[message] = cycle_of(send_slot[node]++);
      push(way_in(node), message, sent[message]);
      ++under_way;
    }
  }

  // The best of the free channels listed: shortest FIFO, then least used, then first.
  i32 best_free(const i32* channels, i32 count) const {
    i32 best = kNone;
    for (const i32* c = channels; c < channels + count && *c != kNone; ++c) {
      if (taken[*c] == cycle) continue;
      if (best == kNone || seen[*c] < seen[best] ||
          (seen[*c] == seen[best] && load[*c] < load[best])) {
        best = *c;
      }
    }
    return best;
  }

  void serve(i32 router) {
    const i32* own = inputs + first_input[router];
    const i32 ports = first_input[router + 1] - first_input[router];
    i32 count = 0;
    for (i32 i = 0, port = longest_first ? 0 : cycle % ports; i < ports; ++i) {
      const i32 input = own[port];
      if (++port == ports) port = 0;
      if (!length[input]) continue;
      i32 place = count++;
      for (; longest_first && place && length[order[place - 1]] < length[input]; --place) {
        order[place] = order[place - 1];
      }
      order[place] = input;
    }
    busy[router] += count > 0;
    for (i32 i = 0; i < count; ++i) {
      const i32 message = head[order[i]];
      const i64 entry = (table_of[message] * routers + router) * nodes + destination[message];
      i32 output = best_free(table + entry * choices, choices);
      if (output == kNone && deflected[message] < deflections) {
        const i32 first = first_output[router];
        output = best_free(outputs + first, first_output[router + 1] - first);
        deflected[message] += output != kNone;
      }
      if (output == kNone) continue;
      taken[output] = cycle;
      hops[message] += output < links;
      push(output, pop(order[i]), cycle + hop_cycles);
    }
  }
};

}  // namespace noc

KK_EXPORT i64 simulate(const noc::Run* run) { return noc::Simulation(*run).finish(); }
