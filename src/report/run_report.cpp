#include <fmt/format.h>

#include <ostream>
#include <set>

#include "report/content.hpp"

namespace metacoex::report {

Content content_of(const std::shared_ptr<const Run>& run) {
  const auto part_of = [&](const auto& result) {
    return content_of(std::shared_ptr<const std::decay_t<decltype(result)>>(run, &result));
  };
  std::vector<std::pair<std::string, Content>> parts;
  for (const AnalysisResult& analysis : run->analyses)
    parts.emplace_back(analysis.name, std::visit(part_of, analysis.result));
  if (!run->verification.claims.empty()) parts.emplace_back("", part_of(run->verification));

  Content whole;
  std::set<std::string> taken;
  int number = 0;
  for (const auto& [name, part] : parts) {
    ++number;
    const auto unique = [&, &own = name](const std::string& plain) {
      std::string result = own.empty() ? plain : fmt::format("{}-{}", own, plain);
      while (!taken.insert(result).second) result.insert(0, std::to_string(number) + "-");
      return result;
    };
    for (const Table& table : part.tables) whole.tables.push_back({unique(table.name), table.columns, table.rows});
    for (const Content::File& file : part.files) whole.files.push_back({unique(file.name), file.write});
    whole.undecided = whole.undecided || part.undecided;
    whole.false_claim = whole.false_claim || part.false_claim;
  }
  whole.text = [parts](std::ostream& out) {
    for (const auto& [name, part] : parts) {
      if (parts.size() > 1)
        out << (&name == &parts[0].first ? "" : "\n") << "===="
            << " " << (name.empty() ? part.tables[0].name : name) << " "
            << "====\n\n";
      part.text(out);
    }
  };
  return whole;
}

}  // namespace metacoex::report
