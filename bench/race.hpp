// Times stagecraft and a peer in turns within one benchmark, so that both meet the same machine.
#pragma once

#include <benchmark/benchmark.h>

#include <malloc.h>

#include <algorithm>
#include <chrono>
#include <vector>

namespace stagecraft::bench {

template <class Work>
double seconds_of(Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

inline double heap_bytes() {
  const struct mallinfo2 heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd);
}

inline double median(std::vector<double> values) {
  std::ranges::sort(values);
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

/// Each call of `ours` or `peer` does `units` pieces of work. Reports the median seconds for one
/// piece, and `speedup`, the median over the turns of the peer's time divided by ours.
template <class Ours, class Peer>
void race(benchmark::State& state, double units, Ours ours, Peer peer) {
  std::vector<double> our_times, peer_times, ratios;
  for ([[maybe_unused]] auto turn : state) {
    our_times.push_back(seconds_of(ours));
    peer_times.push_back(seconds_of(peer));
    ratios.push_back(peer_times.back() / our_times.back());
  }
  state.counters["ours"] = median(our_times) / units;
  state.counters["peer"] = median(peer_times) / units;
  state.counters["speedup"] = median(ratios);
}

}  // namespace stagecraft::bench
