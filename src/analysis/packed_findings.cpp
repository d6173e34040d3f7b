#include "analysis/packed_findings.hpp"

#include "equilibrium/grid.hpp"

namespace metacoex::analysis {
namespace {

struct PackedFinding {
  explicit PackedFinding(farm::Reader& in) {
    in.get(status, ill_posed);
    for (std::string_view* part : {&mask, &totals, &growth}) *part = in.section();
  }

  Status status = Status::undecided;
  bool ill_posed = false;
  std::string_view mask, totals, growth;
};

}  // namespace

void pack_findings(farm::Writer& out, std::span<const equilibrium::Finding<double>> findings) {
  out.section_of([&] {
    for (const equilibrium::Finding<double>& finding : findings) {
      out.put(finding.assessment.status, finding.ill_posed);
      out.list(finding.state.support->present);
      out.list(finding.state.totals);
      out.section_of([&] {
        for (const auto& rate : finding.assessment.growth) out.put(rate.value, rate.error);
      });
    }
  });
}

equilibrium::Findings unpack_findings(std::string_view packed, equilibrium::Solver& solver) {
  model::Structure& structure = solver.system.structure();
  equilibrium::Findings findings;
  for (farm::Reader in(packed); !in.at_end();) {
    const PackedFinding bytes(in);
    equilibrium::Finding<double> finding;
    finding.assessment.status = bytes.status;
    finding.ill_posed = bytes.ill_posed;
    finding.state.support = structure.closure({bytes.mask.begin(), bytes.mask.end()});
    for (farm::Reader totals(bytes.totals); !totals.at_end();) finding.state.totals.push_back(totals.next<double>());
    // Which entries feed which is judged by signs, and those may have been read at another point of the axes.
    if (count(finding.state.totals) != finding.state.support->residents.unknowns()) continue;
    finding.assessment.growth.resize(structure.populations(*finding.state.support).absent.size());
    farm::Reader growth(bytes.growth);
    for (auto& rate : finding.assessment.growth) {
      if (!growth.at_end()) growth.get(rate.value, rate.error);
    }
    findings.push_back(std::move(finding));
  }
  return findings;
}

bool is_evidently_same(std::string_view packed, std::string_view other) {
  if (packed.empty() || other.empty()) return false;
  farm::Reader first(packed);
  farm::Reader second(other);
  const PackedFinding a(first);
  const PackedFinding b(second);
  if (!first.at_end() || !second.at_end() || a.status != b.status || a.mask != b.mask ||
      a.totals.size() != b.totals.size()) {
    return false;
  }
  for (farm::Reader xs(a.totals), ys(b.totals); !xs.at_end();) {
    const auto x = xs.next<double>();
    const auto y = ys.next<double>();
    if (std::abs(x - y) > equilibrium::evidently_same * std::min(x, y)) return false;
  }
  return true;
}

}  // namespace metacoex::analysis
