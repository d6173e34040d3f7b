#include "fuzz_analyses/random_model.hpp"

#include <fmt/format.h>

#include <random>
#include <vector>

namespace metacoex::testing {
namespace {

class CaseWriter {
 public:
  explicit CaseWriter(unsigned seed) : engine_(seed) {}

  std::string write() {
    const int patches = 1 + below(3);
    const std::vector<std::string> all{"x", "y", "z", "w"};
    names_.assign(all.begin(), all.begin() + 1 + below(4));
    const bool is_closed = names_.size() > 1 && below(4) == 0;
    std::string text = "equations = '''\nparameter a = 1, b = 0.5, k\n";
    for (const std::string& name : names_) text += declaration(name, is_closed);
    text += is_closed ? closed_cycle(patches) : open_equations();
    for (const std::string& name : names_) {
      if (below(2) == 0)
        text += fmt::format("disperse {} at {}\n", name, one_of({"0", "0.01", "1", "b", "inf", "b*x"}));
    }
    text += fmt::format("'''\npatches = {}\n[parameters]\nk = [1", patches);
    const bool are_identical = below(2) == 0;
    for (int patch = 1; patch < patches; ++patch) text += are_identical ? ", 1" : ", " + one_of({"0", "0.5", "2"});
    return text + "]\n" + one_of({"", "[network]\nkind = 'line'\n"});
  }

 private:
  int below(int choices) { return static_cast<int>(engine_() % choices); }
  std::string one_of(const std::vector<std::string>& choices) {
    return choices[below(static_cast<int>(choices.size()))];
  }
  std::string coefficient() {
    return one_of({"1", "1", "0.5", "0.1", "2", "0.37", "1e-6", "1e4", "a", "b", "k", "(a - 1)"});
  }

  /// Replaces X and Y by densities, and C by a coefficient.
  std::string filled(const std::string& form) {
    std::string text;
    for (const char letter : form)
      text += letter == 'X' || letter == 'Y' ? one_of(names_) : letter == 'C' ? coefficient() : std::string(1, letter);
    return text;
  }

  std::string term() {
    return filled(below(3) > 0 ? one_of({"C", "C*X", "C*X", "C*X/(1 + Y)"})
                               : one_of({"min(X, C)", "max(0, X - C)", "abs(X - Y)", "if(X > C, C, C)",
                                         "if(a > 1, X, 0)", "X*Y/(X + Y)", "sqrt(X)", "log(X)", "exp(-C*X)", "X^2",
                                         "C/X", "X/(1 + C/Y)", "1 - exp(-X)", "inflow(X)"}));
  }

  std::string declaration(const std::string& name, bool is_closed) {
    if (below(3) > 0) return "species " + name + one_of({"", "", "", " in [0, 1]"}) + "\n";
    return "variable " + name + (is_closed ? "" : one_of({"", " in (-inf, inf)", " in [-1, 2]", " in (0, inf)"})) +
           "\n";
  }

  std::string open_equations() {
    std::string text;
    for (const std::string& name : names_) {
      std::string rate = coefficient();
      for (int terms = 1 + below(3); terms > 0; --terms) rate += one_of({" - ", " - ", " + "}) + term();
      if (below(4) > 0) rate += " - " + name;
      text += fmt::format("d{0}/dt = {1}\n", name, below(4) > 0 ? fmt::format("{}*({})", name, rate) : rate);
    }
    return text;
  }

  /// Each density flows into the next, and the last into the first.
  std::string closed_cycle(int patches) {
    std::string text;
    std::string sum;
    const std::size_t size = names_.size();
    for (std::size_t i = 0; i < size; ++i) {
      const std::string& name = names_[i];
      const std::string rate = term();
      text += fmt::format("let from_{0} = {0}*{1}{2}\nd{0}/dt = from_{3} - from_{0}\n", name, rate,
                          below(2) == 0 ? "*" + names_[(i + 1) % size] : "", names_[(i + size - 1) % size]);
      sum += (i == 0 ? "" : " + ") + name;
    }
    if (below(5) == 0) return text;
    return text + fmt::format("conserve {} = {}\n", patches > 1 ? "total(" + sum + ")" : sum, one_of({"1", "0.1 + a"}));
  }

  std::mt19937 engine_;
  std::vector<std::string> names_;
};

}  // namespace

std::string random_case_text(unsigned seed) { return CaseWriter(seed).write(); }

}  // namespace metacoex::testing
