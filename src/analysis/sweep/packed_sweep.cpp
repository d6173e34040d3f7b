#include "analysis/sweep/packed_sweep.hpp"

#include "analysis/map/packed_proofs.hpp"

namespace metacoex {

template <class Archive>
void fields(Archive& archive, parallel::Record<Archive, SweepEvent> event) {
  archive(event.x, event.kind, event.before, event.after, event.populations, event.replaced, event.on_rise,
          event.abrupt, event.of_stable, event.frequency, event.proof, event.out_of_range, event.is_step, event.period,
          event.is_last_doubling);
}

template <class Archive>
void fields(Archive& archive, parallel::Record<Archive, Problem> problem) {
  archive(problem.at, problem.cause);
}

template <class Archive>
void fields(Archive& archive, parallel::Record<Archive, Stretch> stretch) {
  archive(stretch.from, stretch.to);
}

namespace analysis {
namespace {

template <class Archive>
void fields_between_points(Archive& archive, parallel::Record<Archive, Sweep> sweep) {
  archive(sweep.events, sweep.problems, sweep.alternatives);
}

}  // namespace

parallel::Bytes pack_between_points(const Sweep& sweep) {
  parallel::Writer out;
  fields_between_points(out, sweep);
  return out.take();
}

void unpack_between_points(std::string_view packed, Sweep& sweep) {
  parallel::Reader in(packed);
  fields_between_points(in, sweep);
}

}  // namespace analysis
}  // namespace metacoex
